package dev.gangway.pgi.cache;

import dev.gangway.api.io.Loop;
import dev.gangway.api.web.Failure;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The one who waits for a lookup in the cache, and who decides for how long. Every method is called on its loop. */
public interface Requester {
    Loop loop();

    /** Bounds the wait for the requester's own fetch. The fetch goes on, and may be stored, after the wait has failed. */
    default <V extends Cacheable> CompletableFuture<CacheResult<V>> awaitOwn(CompletableFuture<CacheResult<V>> fetch) {
        return fetch;
    }

    /** Bounds the wait for another request's fetch, which yields its failure if it had one. The result completes on the loop. */
    CompletableFuture<Optional<Failure>> awaitOther(CompletableFuture<Optional<Failure>> fetch);

    /** Grants the whole timeout again, because the time so far went on a wait or a fetch that the cache chose in vain. */
    default void restartTimeout() {}

    /** Tells the operator of a failure that no visitor sees, because a stale value stands in for it. */
    void reportHidden(Failure failure);
}
