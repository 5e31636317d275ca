package dev.gangway.api.web;

import java.util.concurrent.CompletableFuture;

/** Answers a request. It is called on the request's loop and must not block; the future may complete on any thread. */
@FunctionalInterface
public interface Handler {
    /** The response, or a future that fails with a {@link Failure}. */
    CompletableFuture<Response> handle(Request request);
}
