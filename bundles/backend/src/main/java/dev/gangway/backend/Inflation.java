package dev.gangway.backend;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.backend.codec.RequestHead;
import dev.gangway.backend.message.ForwardedResponse;
import dev.gangway.backend.message.GzipBody;
import dev.gangway.internal.io.ShortBodyReader;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Inflates the text that a back end sends in gzip although it was asked not to, since pages and ESI are made of plain text.
 * Anything else passes as it came.
 *
 * <p>The back end counts a range in compressed bytes, and the visitor in inflated ones. So a request for a range of such a text is
 * answered with the whole text, which RFC 9110, 14.2 allows.
 */
final class Inflation {
    /** An inflated body that is this short, and this quick, gets a length and can fail as a whole. */
    private static final int SHORT_BODY = 64 * 1024;

    private static final Duration MOMENT = Duration.ofMillis(100);

    private final Request request;
    private final RequestHead head;
    private final Function<RequestHead, Attempts> backend;

    Inflation(Request request, RequestHead head, Function<RequestHead, Attempts> backend) {
        this.request = request;
        this.head = head;
        this.backend = backend;
    }

    CompletableFuture<Response> start() {
        Attempts first = backend.apply(head);
        return first.start().thenCompose(response -> {
            boolean ranged =
                    request.isGetOrHead() && !request.variable("HTTP_RANGE").isEmpty();
            if (ranged && response.status() == 206 && ForwardedResponse.isGzipText(response)) {
                response.body().close();
                Attempts second = backend.apply(head.withoutRange());
                return second.start().thenCompose(whole -> plain(whole, second));
            }
            return ranged && response.status() == 416
                    ? plain(response, first).thenCompose(this::gather).thenCompose(this::confirm)
                    : plain(response, first);
        });
    }

    /**
     * A 416 does not say whether the whole is compressed, so the back end is asked for the whole. A client that resumes a download
     * takes a 416 to mean that it has all of it.
     */
    private CompletableFuture<Response> confirm(Response refusal) {
        Attempts second = backend.apply(head.withoutRange());
        return second.start().thenCompose(whole -> {
            boolean miscounted = ForwardedResponse.isGzipText(whole);
            (miscounted ? refusal : whole).body().close();
            return miscounted ? plain(whole, second) : completedFuture(refusal);
        });
    }

    private CompletableFuture<Response> plain(Response response, Attempts source) {
        // A part of a gzip stream cannot be inflated.
        if (response.status() == 206 || !ForwardedResponse.isGzipText(response)) {
            return completedFuture(response);
        }
        return Futures.attempt(() -> inflate(response, source.origin())).exceptionally(failure -> {
            response.body().close();
            throw Failure.from(failure, 502);
        });
    }

    private CompletableFuture<Response> inflate(Response response, String origin) {
        Response plain = response.withHeaders(ForwardedResponse.inflated(response.headers()));
        if (!head.expectsBody(response.status())) {
            return completedFuture(
                    head.method().equals("HEAD") ? plain.withBody(ForwardedResponse.absentBody(Body.UNKNOWN)) : plain);
        }
        return gather(plain.withBody(new GzipBody(response.body(), request, origin)));
    }

    /** Reads a short body whole, which also frees its connection. */
    private CompletableFuture<Response> gather(Response response) {
        return head.expectsBody(response.status())
                ? ShortBodyReader.of(request.loop(), request.memory(), response.body(), MOMENT, SHORT_BODY)
                        .thenApply(gathered -> response.withBody(gathered.body()))
                : completedFuture(response);
    }
}
