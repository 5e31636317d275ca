package dev.gangway.pgi.cache;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Failure;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The cache's state machine, which takes one request from its lookup to its value. All of it happens on the request's loop.
 * {@link #lookUp} chooses a {@link Phase}, and each phase has the method of its name.
 */
public final class CacheLookup<V extends Cacheable> {
    /**
     * A request waits for at most this many fetches of others. Its first wait may only show what the value varies by, so it needs a
     * second. With more, a failing source would serve a crowd one by one.
     */
    private static final int MOST_WAITS = 2;

    /** What a request does once it has looked in the cache. */
    public enum Phase {
        /** It takes a fresh value. */
        HIT,
        /** It takes a stale value, and fetches a new one in the background unless another request is doing so. */
        RENEW,
        /** It fetches the value, and later requests for the same key follow it. */
        LEAD,
        /** It waits for the request that leads, and then takes that value, perhaps while it is still arriving, or looks again. */
        FOLLOW,
        /** It fetches the value without waiting for anyone, and nobody waits for it. The value may still be stored. */
        ALONE,
        /** It fetches a value that is neither looked for in the cache nor stored. */
        PASS
    }

    private final CacheStore<V> store;
    private final CachePolicy<V> policy;
    private final Requester requester;

    /** The entry that the last lookup found, fresh or stale. */
    private @Nullable CacheEntry<V> found;

    /** The fetch that this request makes or follows. */
    private @Nullable PendingFetch<V> pending;

    private @Nullable LookupMiss miss;
    private @Nullable Miss objection;
    private long lookedUp;
    private int waits;

    public CacheLookup(CacheStore<V> store, CachePolicy<V> policy, Requester requester) {
        this.store = store;
        this.policy = policy;
        this.requester = requester;
    }

    /** Gets the request's value. The future is already complete if the cache could answer. */
    public CompletableFuture<CacheResult<V>> start() {
        Phase phase = lookUp();
        boolean answered = phase == Phase.HIT || phase == Phase.RENEW;
        if (answered || miss != null) {
            store.count(answered);
        }
        return answered ? enter(phase) : Futures.attempt(() -> enter(phase)).exceptionally(this::standIn);
    }

    private Phase lookUp() {
        objection = policy.objection().orElse(null);
        if (objection != null) {
            return Phase.PASS;
        }
        lookedUp = store.now();
        CacheKey key = policy.key();
        found = store.find(key, lookedUp);
        Optional<CacheKey> variant = found == null ? Optional.empty() : policy.variantKey(found.value());
        if (variant.isPresent()) {
            key = variant.get();
            found = store.find(key, lookedUp);
        }
        if (found != null && found.overdue(lookedUp) < 0) {
            return Phase.HIT;
        }
        pending = new PendingFetch<>(store, key);
        if (found != null && policy.mayServeWhileRenewing(found.value(), found.overdue(lookedUp))) {
            return Phase.RENEW;
        }
        miss = found != null ? LookupMiss.STALE : variant.isPresent() ? LookupMiss.OTHER_VARIANT : LookupMiss.ABSENT;
        return chooseFetch(pending);
    }

    private Phase chooseFetch(PendingFetch<V> own) {
        Fetched.Refuse earlier = store.refusalOf(own.key());
        if (earlier != null && earlier.consequence() == Fetched.Consequence.PASS) {
            objection = earlier.why();
            return Phase.PASS;
        } else if (earlier != null || waits == MOST_WAITS || !policy.mayShareFetch(found != null)) {
            return Phase.ALONE;
        }
        Optional<PendingFetch<V>> other = own.leadOrJoin(policy.knownTags());
        pending = other.orElse(own);
        return other.isPresent() ? Phase.FOLLOW : Phase.LEAD;
    }

    private CompletableFuture<CacheResult<V>> enter(Phase phase) {
        return switch (phase) {
            case HIT -> hit(requireNonNull(found), lookedUp);
            case RENEW -> renew(requireNonNull(found), requireNonNull(pending));
            case LEAD, ALONE ->
                requester.awaitOwn(fetch(phase, requireNonNull(pending))).thenCompose(this::passIfUseless);
            case FOLLOW -> follow(requireNonNull(pending));
            case PASS -> pass(requireNonNull(objection));
        };
    }

    private CompletableFuture<CacheResult<V>> hit(CacheEntry<V> entry, long now) {
        Trace.Verdict verdict = waits == 0 ? Trace.Verdict.HIT : Trace.Verdict.SHARED;
        return completedFuture(new CacheResult<>(entry.value(), verdict, miss, null, null, entry.overdue(now)));
    }

    private CompletableFuture<CacheResult<V>> renew(CacheEntry<V> stale, PendingFetch<V> own) {
        fetchInBackground(own, this::hide);
        return completedFuture(
                new CacheResult<>(stale.value(), Trace.Verdict.STALE, null, null, null, stale.overdue(lookedUp)));
    }

    /** Fetches a value that this request does not wait for, unless another request is fetching it. */
    private void fetchInBackground(PendingFetch<V> own, Consumer<Failure> onFailure) {
        if (own.leadOrJoin(policy.knownTags()).isEmpty()) {
            requester
                    .loop()
                    .when(
                            fetch(Phase.RENEW, own),
                            result -> result.value().discard(),
                            thrown -> onFailure.accept(Failure.from(thrown, 502)));
        }
    }

    /** A request that has a stale value to stand in waits for the end, since nothing can stand in for a value that is half sent. */
    private CompletableFuture<CacheResult<V>> follow(PendingFetch<V> leader) {
        waits++;
        return requester.awaitOther(leader.answered()).thenCompose(answered -> {
            CacheEntry<V> entry = mayStandIn() ? null : leader.arrivingEntryFor(policy);
            if (entry == null) {
                return followToEnd(leader);
            }
            return policy.join(entry.value())
                    .thenCompose(own -> own.isEmpty()
                            ? followToEnd(leader)
                            : completedFuture(new CacheResult<>(
                                    own.get(), Trace.Verdict.SHARED, miss, null, null, entry.overdue(store.now()))));
        });
    }

    /** The leader's value is taken from the leader, since a cache that is short of room may not have kept it. */
    private CompletableFuture<CacheResult<V>> followToEnd(PendingFetch<V> leader) {
        return requester.awaitOther(leader.ended()).thenCompose(failure -> {
            CacheEntry<V> entry = leader.freshEntryFor(policy);
            if (entry != null) {
                return hit(entry, store.now());
            } else if (failure.isEmpty()) {
                requester.restartTimeout();
            }
            return enter(lookUp());
        });
    }

    private CompletableFuture<CacheResult<V>> pass(Miss why) {
        return requester.awaitOwn(policy.pass().thenApply(value -> CacheResult.passed(value, why)));
    }

    /** The request is answered as soon as its value can be sent. The fetch ends, and stops leading, only when all of it has come. */
    private CompletableFuture<CacheResult<V>> fetch(Phase phase, PendingFetch<V> own) {
        V stale = found == null ? null : found.value();
        CompletableFuture<CacheResult<V>> answer = new CompletableFuture<>();
        CompletableFuture<CacheResult<V>> stored = Futures.attempt(
                        () -> policy.fetch(phase, stale, phase == Phase.RENEW || mayStandIn()))
                .thenCompose(fetched -> {
                    if (fetched.finished() == null) {
                        return completedFuture(fetched);
                    }
                    own.offer(fetched.value(), ((Fetched.Keep) fetched.decision()).lifetime(), policy);
                    answer.complete(new CacheResult<>(fetched.value(), Trace.Verdict.STORED, miss, null, null, 0));
                    return fetched.finished();
                })
                .thenCompose(fetched -> store(fetched, own))
                // A fetch that fails for a known visitor may well succeed for those who follow it.
                .whenComplete((result, thrown) -> own.end(
                        policy.isPersonal()
                                ? Optional.empty()
                                : thrown != null
                                        ? Optional.of(Failure.from(thrown, 502))
                                        : policy.failureIn(result.value())));
        requester.loop().when(stored, answer::complete, answer::completeExceptionally);
        return answer;
    }

    private CompletableFuture<CacheResult<V>> store(Fetched<V> fetched, PendingFetch<V> own) {
        V value = fetched.value();
        Optional<Failure> error = value.error();
        if (error.isPresent() && !fetched.revalidated() && mayStandIn()) {
            value.discard();
            throw error.get();
        }
        miss = fetched.revalidated() ? LookupMiss.REVALIDATED : miss;
        if (fetched.decision() instanceof Fetched.Keep keep) {
            return requester
                    .loop()
                    .resume(own.store(value, keep.lifetime(), policy))
                    .thenApply(stored -> stored
                            ? new CacheResult<>(value, Trace.Verdict.STORED, miss, null, null, 0)
                            : uncached(value, LookupMiss.OUTDATED.miss()));
        }
        Fetched.Refuse refusal = (Fetched.Refuse) fetched.decision();
        switch (refusal.consequence()) {
            case NONE -> {}
            case FETCH_WHOLE -> fetchWhole(own.key());
            case DROP_STALE -> dropStale(own.key());
            case FETCH_ALONE, PASS -> {
                store.remember(own.key(), refusal);
                dropStale(own.key());
            }
        }
        objection = refusal.consequence() == Fetched.Consequence.PASS ? refusal.why() : null;
        return completedFuture(uncached(value, refusal.why()));
    }

    /**
     * A source that answers the fetch of the whole with a part again cannot cause a loop, since that fetch still leads its key then. The
     * visitor has its part whatever becomes of the whole, so a failure is left to the source's own record.
     */
    private void fetchWhole(CacheKey key) {
        if (store.refusalOf(key) == null) {
            new CacheLookup<>(store, policy, requester)
                    .fetchInBackground(new PendingFetch<>(store, key), failure -> {});
        }
    }

    private void dropStale(CacheKey key) {
        if (found != null && !policy.isPersonal()) {
            store.drop(key, found);
        }
    }

    private CacheResult<V> uncached(V value, Miss why) {
        return new CacheResult<>(value, Trace.Verdict.UNCACHED, miss, why, null, 0);
    }

    private CompletableFuture<CacheResult<V>> passIfUseless(CacheResult<V> result) {
        if (objection == null) {
            return completedFuture(result);
        }
        result.value().discard();
        requester.restartTimeout();
        return pass(objection);
    }

    private boolean mayStandIn() {
        return found != null
                && !store.isInvalidated(found)
                && policy.mayServeOnError(found.value(), found.overdue(store.now()));
    }

    /** Answers with the stale value in place of a failure if the policy allows that, and otherwise throws the failure. */
    private CacheResult<V> standIn(Throwable thrown) {
        if (!mayStandIn()) {
            throw new CompletionException(Futures.cause(thrown));
        }
        CacheEntry<V> stale = requireNonNull(found);
        Failure failure = Failure.from(thrown, 502);
        hide(failure);
        return new CacheResult<>(
                stale.value(), Trace.Verdict.STALE, LookupMiss.STALE, null, failure, stale.overdue(store.now()));
    }

    /**
     * Reports a failure that a stale value has hidden, unless Gangway itself refused the fetch. The metrics count refusals, and under load
     * each stale hit would add a line to the log.
     */
    private void hide(Failure failure) {
        if (!failure.isRefusal()) {
            requester.reportHidden(failure);
        }
    }
}
