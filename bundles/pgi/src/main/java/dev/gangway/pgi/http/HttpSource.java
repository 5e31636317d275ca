package dev.gangway.pgi.http;

import dev.gangway.api.web.Failure;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Where the responses for one URL come from, for one visitor: a route, or a porthole. It is used on the request's loop. */
public interface HttpSource {
    /** For whom it is asked. */
    enum Purpose {
        /** The visitor alone, whose method, conditions and range are passed on. */
        AS_SENT,
        /** The visitor alone. Here and below it is asked for the whole response, by GET. */
        OWN,
        /** The visitor and others who wait, so it goes on if the visitor leaves. */
        SHARED,
        /** The cache, while the visitor is given a stale response. */
        RENEWAL
    }

    /** A variable of the request, as the source would be given it. */
    @Nullable
    String variable(String name);

    /**
     * What it is asked.
     *
     * @param conditions variables that take the place of the visitor's own conditions, unless it is asked {@code AS_SENT}
     * @param storable whether a response with such a head should be read whole
     * @param hasStandIn whether a stale response is shown if this fails
     */
    record Question(
            Purpose purpose, Map<String, String> conditions, Predicate<OutputHead> storable, boolean hasStandIn) {}

    CompletableFuture<Output> ask(Question question);

    /** Bounds the wait for what {@link #ask} has begun. */
    default CompletableFuture<HttpResult> awaitOwn(CompletableFuture<HttpResult> result) {
        return result;
    }

    /** Waits for another visitor's request, and fails if this one is not to go on. */
    CompletableFuture<Void> awaitOther(ProductCache.Share share);

    long now();

    /** Whether its responses may instruct the assembler, as a porthole's do. */
    boolean instructs();

    /** Tells the operator of a failure that no visitor sees, since a stale response stands in. */
    void reportHidden(Failure failure);
}
