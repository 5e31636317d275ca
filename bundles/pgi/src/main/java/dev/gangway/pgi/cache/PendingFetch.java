package dev.gangway.pgi.cache;

import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A fetch that is under way, and whose value may become an entry of the cache. The request that makes it calls its methods on that
 * request's loop. Those that follow it may be on other loops, and read it once it has ended.
 */
final class PendingFetch<V extends Cacheable> {
    private final CacheStore<V> store;
    private final CacheKey key;
    private final long begun;
    private final CompletableFuture<Optional<Failure>> ended = new CompletableFuture<>();

    /** The purges after which nobody may join this fetch. They are looked up only if it is offered to others. */
    private List<InvalidationSignal> purges = List.of();

    /** The signals that this fetch holds until it ends, so that its followers notice every purge that came before they did. */
    private final List<InvalidationSignal> held = new ArrayList<>(0);

    private final CompletableFuture<Optional<Failure>> answered = new CompletableFuture<>();
    private volatile @Nullable Stored<V> stored;

    /** The value while it is still arriving. Its entry is not in the cache, and serves to notice purges and the end of its lifetime. */
    private volatile @Nullable Stored<V> arriving;

    /** A fresh entry, and the key that it was stored under, which may be that of a variant. */
    private record Stored<V extends Cacheable>(CacheKey key, CacheEntry<V> entry) {}

    PendingFetch(CacheStore<V> store, CacheKey key) {
        this.store = store;
        this.key = key;
        this.begun = store.now();
    }

    CacheKey key() {
        return key;
    }

    /** Completes when the fetch is over, with its failure if that concerns those who follow it. */
    CompletableFuture<Optional<Failure>> ended() {
        return ended;
    }

    /** Completes when the value has begun to arrive, and at the latest as {@link #ended} does. */
    CompletableFuture<Optional<Failure>> answered() {
        return answered;
    }

    /** Offers the followers a value that is still arriving. */
    void offer(V unfinished, Lifetime lifetime, CachePolicy<V> policy) {
        CacheKey under = policy.variantKey(unfinished).orElse(policy.key());
        CacheEntry<V> entry =
                store.entryOf(under, unfinished, lifetime, hold(under, lifetime.tags(), unfinished.tags()), begun);
        arriving = entry == null ? null : new Stored<>(under, entry);
        answered.complete(Optional.empty());
    }

    /** Returns another fetch of the same key to follow. If there is none, this one leads from now on, and must be ended. */
    Optional<PendingFetch<V>> leadOrJoin(Set<Key> tags) {
        purges = hold(key, tags, Set.of());
        PendingFetch<V> leader =
                store.leaders.merge(key, this, (earlier, later) -> earlier.isPurged() ? later : earlier);
        if (leader != this) {
            releaseSignals();
            return Optional.of(leader);
        }
        // An earlier leader may have stored its value and ended since this request looked in the cache.
        long now = store.now();
        CacheEntry<V> entry = store.find(key, now);
        if (entry == null || entry.overdue(now) >= 0) {
            return Optional.empty();
        }
        end(Optional.empty());
        return Optional.of(this);
    }

    /** Stores the value, unless it was purged or its files changed during the fetch, and yields whether it did. */
    CompletableFuture<Boolean> store(V value, Lifetime lifetime, CachePolicy<V> policy) {
        Optional<CacheKey> variant = policy.variantKey(value);
        CacheKey under = variant.orElse(policy.key());
        Optional<V> index = variant.map(any -> policy.index(value));
        hold(under, lifetime.tags(), value.tags());
        boolean alwaysRevalidated = lifetime.isNeverFresh() && !policy.mayServeWhileRenewing(value, 0);
        return store.signalsOf(lifetime.files()).handle((files, unreadable) -> {
            CacheEntry<V> entry =
                    unreadable != null || isPurged() ? null : store.put(under, value, lifetime, files, begun);
            if (entry == null) {
                return false;
            }
            index.ifPresent(names -> store.put(policy.key(), names, lifetime.ofIndex(), List.of(), begun));
            // Each visitor has to ask the source about a value that is never fresh, so none should wait for another.
            store.remember(
                    under,
                    alwaysRevalidated
                            ? new Fetched.Refuse(LookupMiss.STALE.miss(), Fetched.Consequence.FETCH_ALONE)
                            : null);
            stored = lifetime.isNeverFresh() ? null : new Stored<>(under, entry);
            return true;
        });
    }

    /** Returns the entry that this fetch stored, if that is the variant which {@code follower} asks for and no purge has touched it. */
    @Nullable
    CacheEntry<V> freshEntryFor(CachePolicy<V> follower) {
        return entryFor(follower, stored);
    }

    /** Returns the entry of the value that is arriving, on the same terms, and only while that value is fresh. */
    @Nullable
    CacheEntry<V> arrivingEntryFor(CachePolicy<V> follower) {
        CacheEntry<V> entry = entryFor(follower, arriving);
        return entry != null && entry.overdue(store.now()) < 0 ? entry : null;
    }

    private @Nullable CacheEntry<V> entryFor(CachePolicy<V> follower, @Nullable Stored<V> mine) {
        boolean fits = mine != null
                && !store.isInvalidated(mine.entry())
                && !mine.entry().isSoftened()
                && mine.key().equals(follower.variantKey(mine.entry().value()).orElse(follower.key()));
        return mine != null && fits ? mine.entry() : null;
    }

    void end(Optional<Failure> failure) {
        store.leaders.remove(key, this);
        arriving = null;
        releaseSignals();
        ended.complete(failure);
        answered.complete(failure);
    }

    private synchronized List<InvalidationSignal> hold(CacheKey under, Set<Key> tags, Set<String> exactTags) {
        List<InvalidationSignal> signals = store.hold(under, tags, exactTags);
        held.addAll(signals);
        return signals;
    }

    private synchronized void releaseSignals() {
        store.release(held);
        held.clear();
    }

    private boolean isPurged() {
        return purges.stream().anyMatch(signal -> signal.hasFiredSince(begun));
    }
}
