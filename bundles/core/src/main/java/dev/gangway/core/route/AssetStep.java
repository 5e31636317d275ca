package dev.gangway.core.route;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.core.assets.AssetUrl;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Answers a request for a portlet's asset, if the portlet's {@code require} admits the visitor.
 *
 * @param backEnd what takes the request if this site has no such file. A back end may be another Gangway, with portlets of its own.
 */
record AssetStep(AssetUrl url, Handlers handlers, Optional<Handler> backEnd) implements Handler {
    @Override
    public CompletableFuture<Response> handle(Request request) {
        return handlers.guardPorthole(url.version().portlet(), request, admitted -> admitted.loop()
                .resume(handlers.asset(url, admitted))
                .thenCompose(found -> found.isPresent() ? completedFuture(found.get()) : absent(admitted)));
    }

    private CompletableFuture<Response> absent(Request request) {
        return backEnd.map(next -> next.handle(request))
                .orElseGet(() -> failedFuture(new Failure(
                        404,
                        "the portlet " + url.version().portlet()
                                + " has no such asset; link only to what request.asset returns")));
    }
}
