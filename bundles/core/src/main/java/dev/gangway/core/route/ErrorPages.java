package dev.gangway.core.route;

import dev.gangway.api.io.Futures;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestNotes;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Validators;
import dev.gangway.internal.web.AdditiveHeaders;
import dev.gangway.internal.web.SharedCaching;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Puts the page that {@code [errors]} names in place of the plain text of an error that Gangway has made. */
final class ErrorPages {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorPages.class);

    /** These headers would let the error page be kept or validated under the URL that has failed. */
    private static final List<String> OF_THE_PAGE =
            List.of("Cache-Control", "Expires", "ETag", "Last-Modified", "Accept-Ranges");

    private ErrorPages() {}

    /** Yields {@code error} with the body that {@code routes} gives for {@code location}, or as it is if that request fails too. */
    static CompletableFuture<Response> dress(Request request, Response error, String location, Handler routes) {
        return request.loop()
                .resume(Futures.attempt(() -> routes.handle(forPage(request, location, error.status()))))
                .thenApply(page -> combine(error, page))
                .exceptionally(failure -> {
                    request.log(LOG, request.ended().isDone() ? Level.DEBUG : Level.ERROR).log(
                            "errors.{}: {} cannot be shown: {}",
                            error.status(),
                            Octets.text(location),
                            Failure.from(failure, 500).getMessage());
                    return error;
                });
    }

    /** Returns the request for the error page. It has notes of its own, so that the logs describe the request that has failed. */
    private static Request forPage(Request request, String location, int status) {
        Request next = request.redirectedTo(location, status);
        Map<String, String> variables = new HashMap<>(next.variables());
        // They are about what was first asked for.
        Validators.CONDITIONS.forEach(variables::remove);
        return new Request(
                next.path(),
                variables,
                next.body(),
                next.loop(),
                next.ended(),
                next.memory(),
                next.stderr(),
                new RequestNotes(),
                next.repeatedIn(variables));
    }

    private static Response combine(Response error, Response page) {
        if (page.plainError() || (page.status() != 200 && page.status() != error.status())) {
            page.body().close();
            throw new Failure(500, "it has status " + page.status() + "; make it answer with 200 or " + error.status());
        }
        List<Header> headers =
                new ArrayList<>(error.headers().without("Content-Type").list());
        AdditiveHeaders.merge(
                headers,
                page.headers().list().stream()
                        .filter(header ->
                                OF_THE_PAGE.stream().noneMatch(header::is) && !SharedCaching.isInstruction(header))
                        .toList());
        return new Response(error.status(), new Headers(headers), page.body());
    }
}
