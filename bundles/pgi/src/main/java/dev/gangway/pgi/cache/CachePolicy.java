package dev.gangway.pgi.cache;

import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The rules by which one request uses the cache, and its way to the source. Every method is called on the request's loop. */
public interface CachePolicy<V> {
    /** Returns why the request must pass the cache by, if it must. Each lookup asks this first, and the answer may change. */
    Optional<Miss> objection();

    /** Returns the request's key. It is asked for only when there is no objection. */
    CacheKey key();

    /** Returns the tags that the value is known to have before it is fetched. Nobody joins a fetch after one of them is purged. */
    default Set<Key> knownTags() {
        return Set.of();
    }

    /**
     * Returns the key of this request's variant, if {@code value} varies by more than {@link #key} holds. Such a value is stored
     * under its variant's key, and its {@link #index} under the plain key. The index must give the same answer here.
     */
    default Optional<CacheKey> variantKey(V value) {
        return Optional.empty();
    }

    /** Returns a small value that tells only what {@code variant} varies by. */
    default V index(V variant) {
        return variant;
    }

    /** Whether a value that has been stale for {@code overdue} nanoseconds may be served while a new one is fetched. */
    boolean mayServeWhileRenewing(V stale, long overdue);

    /** Whether such a value may be served in place of a failure. */
    boolean mayServeOnError(V stale, long overdue);

    /** Whether the request may share one fetch with others. */
    boolean mayShareFetch(boolean hasStale);

    /** Whether the source is told who is asking, so that its answer says little about what others would get. */
    boolean isPersonal();

    /** Returns the failure that a fetched value amounts to for the requests that have waited for it. They then get no more time. */
    default Optional<Failure> failureIn(V value) {
        return Optional.empty();
    }

    /**
     * Fetches a value, and decides whether to store it.
     *
     * @param phase {@code LEAD}, {@code ALONE}, or {@code RENEW} for any fetch in the background
     * @param stale the stale value that the cache holds, if it holds one
     * @param hasStandIn whether the visitor gets the stale value if this fetch fails
     */
    CompletableFuture<Fetched<V>> fetch(CacheLookup.Phase phase, @Nullable V stale, boolean hasStandIn);

    /**
     * Yields this request's own view of a value that is still arriving for another request, or nothing if this request has to wait for
     * the end of that fetch. The result completes on the loop.
     */
    default CompletableFuture<Optional<V>> join(V unfinished) {
        return CompletableFuture.completedFuture(Optional.empty());
    }

    /** Fetches a value for this request alone, with no regard to the cache. */
    CompletableFuture<V> pass();
}
