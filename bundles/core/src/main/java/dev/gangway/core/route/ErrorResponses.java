package dev.gangway.core.route;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.internal.web.AdditiveHeaders;
import dev.gangway.internal.web.BusyResponse;
import dev.gangway.internal.web.Identity;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Turns a request's failure into the response that its visitor gets, and logs the cause.
 *
 * @param routes answers the request for one of the site's {@code [errors]} pages
 */
record ErrorResponses(Site site, ClientRates rates, Handler routes) {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorResponses.class);

    /** Yields the response that a handler has {@code made}, or the error response that takes its place. */
    CompletableFuture<Response> orError(Request request, CompletableFuture<Response> made) {
        if (Futures.hasSucceeded(made) && !made.join().plainError()) {
            return made;
        }
        return made.exceptionally(failure -> explain(request, failure))
                .thenCompose(response -> response.plainError() ? dress(request, response) : completedFuture(response));
    }

    /** Gives an error of Gangway's own the headers of the route that was asked for, and the site's page for its status. */
    private CompletableFuture<Response> dress(Request request, Response plain) {
        Response error = site.settings()
                .routes()
                .find(request.host(), request.path())
                .map(route -> RouteRules.withHeaders(plain, route))
                .orElse(plain);
        String page = site.settings().errors().get(error.status());
        boolean wanted = !request.ended().isDone() && !request.method().isEmpty() && !request.isGopher();
        return page != null && wanted ? ErrorPages.dress(request, error, page, routes) : completedFuture(error);
    }

    private Response explain(Request request, Throwable thrown) {
        String what = Octets.text(request.method() + " " + request.path());
        Throwable cause = Futures.cause(thrown);
        Failure failure = Failure.from(cause, 500);
        if (request.ended().isDone()) {
            request.log(LOG, Level.DEBUG).log("{}: the client has gone: {}", what, cause.toString());
        } else if (failure.status() == 429) {
            return rates.refusal();
        } else if (failure.kind() == Failure.Kind.NOT_ADMITTED) {
            return BusyResponse.to(request);
        } else if (Failure.isExpected(cause)) {
            request.log(LOG, failure.status() >= 500 ? Level.ERROR : Level.INFO).log(
                    "{}: {}: {}", what, failure.status(), failure.getMessage());
        } else {
            request.log(LOG, Level.ERROR).setCause(cause).log("{}: 500", what);
        }
        return failure.isForbidden() ? refusal(request, failure) : Response.error(failure.status());
    }

    /** Returns the answer to a visitor whom a guard has refused. A stranger who asks for a page is sent to sign in, if the site says where. */
    private Response refusal(Request request, Failure failure) {
        Headers personal = Headers.of("Cache-Control", "private, no-store");
        Optional<String> login =
                failure.kind() == Failure.Kind.NOT_SIGNED_IN && request.isGetOrHead() && !request.isGopher()
                        ? Identity.of(site.settings()).loginFor(request)
                        : Optional.empty();
        if (login.isPresent()) {
            return new Response(302, personal.with("Location", login.get()), Bytes.empty());
        }
        Response error = Response.error(failure.status());
        List<Header> headers = new ArrayList<>(personal.list());
        AdditiveHeaders.merge(headers, error.headers().list());
        return error.withHeaders(new Headers(headers));
    }
}
