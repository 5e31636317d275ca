package dev.gangway.pgi.policy;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.internal.web.CacheOverrides;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.SharedBody;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One visitor's request for one URL, as {@link HttpPolicy} sees it. A route or a back-end porthole answers it. */
public interface HttpSource {
    /** For whom the source is asked. */
    enum Purpose {
        /** The source is asked for this visitor alone, with the visitor's own method, conditions and range. */
        AS_SENT,
        /** The source is asked for this visitor alone. Here and below, it is asked for the whole response by GET. */
        OWN,
        /** The source is asked for this visitor and for others who wait, so the call goes on if this visitor leaves. */
        SHARED,
        /** The source is asked for the cache, while the visitor is given a stale response. */
        RENEWAL
    }

    /**
     * How the source is to be asked.
     *
     * @param conditions variables that replace the visitor's own conditions, unless the purpose is {@code AS_SENT}
     * @param storable whether a response with a given head should be read whole, because it may be stored
     * @param hasStandIn whether a stale response is shown if the call fails
     */
    record Question(
            Purpose purpose, Map<String, String> conditions, Predicate<OutputHead> storable, boolean hasStandIn) {}

    /** Returns why the route's settings or the kind of request keep it from the cache, if they do. */
    default Optional<Miss> objection() {
        return Optional.empty();
    }

    /** Returns the overrides that apply to this request. None apply to a request that the {@code cookies} setting keeps from the cache. */
    CacheOverrides overrides();

    /** Returns the size of the largest response that the visitor could be given a range of from the cache, or 0 if ranges are not served. */
    default long largestForRanges() {
        return 0;
    }

    /** Whether the visitor can be sent a body that is still arriving. A part of a page and a range both need the whole. */
    default boolean takesUnfinished() {
        return false;
    }

    /** Yields this request's own reader of a body that another request is fetching, or nothing if it is too late to join. */
    default CompletableFuture<Optional<Body>> join(SharedBody body) {
        return CompletableFuture.completedFuture(Optional.empty());
    }

    HttpKey key();

    Loop loop();

    /** Returns a variable of the request as the source would be given it, or null if it would be unset. */
    @Nullable
    String variable(String name);

    CompletableFuture<Output> ask(Question question);

    /** Whether the source's headers may instruct the assembler, as those of a porthole do. */
    boolean instructs();
}
