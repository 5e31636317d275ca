package dev.gangway.pgi.cache;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.gangway.api.io.Disk;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.internal.memory.Evictable;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.internal.status.CacheStatus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the cache holds: the entries, which are bounded in bytes, the fetches that are under way, and the keys whose values could not
 * be stored. Requests reach it through a {@link CacheLookup}. Any thread may use it.
 */
public final class CacheStore<V extends Cacheable> implements Evictable {
    private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(30);
    private static final Duration REFUSALS_REMEMBERED = Duration.ofMinutes(2);
    private static final long MOST_BYTES_OF_REFUSED_KEYS = 2 << 20;

    /**
     * A sweep visits every entry, so it is brought forward only when purges have ended one entry in this many. A purge then pays for a
     * constant number of visits to each entry that it ends.
     */
    private static final int VISITS_FOR_EACH_ENDED = 16;

    /** A cache of so few entries is swept after any purge that may have ended one, which takes well under a millisecond. */
    private static final int FEW_ENTRIES = 1_000;

    /** This is Caffeine's node, the node of its map, and their shares of the map's table and of the frequency sketch. */
    private static final int NODE_BYTES =
            HeapSize.ofObject(4, 12) + HeapSize.ofObject(3, 4) + 3 * HeapSize.REFERENCE + 2 * Long.BYTES;

    /** The fetch that each key's requests are to follow. */
    final Map<CacheKey, PendingFetch<V>> leaders = new ConcurrentHashMap<>();

    private final LongSupplier clock;
    private final Disk disk;
    private final Path home;
    private final InvalidationSignals signals;
    private final Cache<CacheKey, CacheEntry<V>> entries;

    /** Why the last value of a key could not be stored. Varnish calls such a note hit-for-miss. */
    private final Cache<CacheKey, Fetched.Refuse> refusals;

    private final LongAdder evictions = new LongAdder();
    private final LongAdder weight = new LongAdder();
    private final LongAdder hits = new LongAdder();
    private final LongAdder misses = new LongAdder();

    /** About how many entries have been ended by purges since the last sweep. */
    private final AtomicLong ended = new AtomicLong();

    private volatile long swept;

    /** {@code clock} is in nanoseconds, and the relative paths of a {@link Lifetime} start at {@code home}. */
    public CacheStore(long bytes, LongSupplier clock, Disk disk, Path home) {
        this.clock = clock;
        this.disk = disk;
        this.home = home;
        this.signals = new InvalidationSignals(clock);
        this.swept = clock.getAsLong();
        this.entries = Caffeine.newBuilder()
                .maximumWeight(bytes)
                .weigher((CacheKey key, CacheEntry<V> entry) -> entry.weight())
                .removalListener(this::onRemoval)
                .executor(Runnable::run)
                .build();
        this.refusals = Caffeine.newBuilder()
                .maximumWeight(MOST_BYTES_OF_REFUSED_KEYS)
                .weigher((CacheKey key, Fetched.Refuse refusal) -> key.size())
                .expireAfterWrite(REFUSALS_REMEMBERED)
                .ticker(clock::getAsLong)
                .executor(Runnable::run)
                .build();
    }

    long now() {
        return clock.getAsLong();
    }

    /** Returns the key's entry, fresh or stale, unless it has ended. */
    @Nullable
    CacheEntry<V> find(CacheKey key, long now) {
        CacheEntry<V> entry = entries.getIfPresent(key);
        if (entry == null || !entry.isUsable(now)) {
            return null;
        }
        entry.use(now);
        return entry;
    }

    void count(boolean hit) {
        (hit ? hits : misses).increment();
    }

    /**
     * Makes an entry of a value whose fetch began at {@code begun}, and keeps it if there is room. It returns null if the entry has
     * ended already.
     */
    @Nullable
    CacheEntry<V> put(CacheKey key, V value, Lifetime lifetime, List<InvalidationSignal> files, long begun) {
        CacheKey compact = key.compact();
        value.compact(now());
        List<InvalidationSignal> all = new ArrayList<>(hold(compact, lifetime.tags(), value.tags()));
        all.addAll(files);
        CacheEntry<V> entry = entryOf(compact, value, lifetime, all, begun);
        if (entry != null && entry.charge()) {
            weight.add(entry.weight());
            entries.put(compact, entry);
        } else {
            release(all);
        }
        return entry;
    }

    /** Makes an entry that depends on {@code held}, or returns null if it has ended already. The entry is not kept. */
    @Nullable
    CacheEntry<V> entryOf(CacheKey key, V value, Lifetime lifetime, List<InvalidationSignal> held, long begun) {
        long now = now();
        CacheEntry<V> entry = new CacheEntry<>(value, (long) NODE_BYTES + key.size(), lifetime, held, begun, now);
        return entry.isUsable(now) ? entry : null;
    }

    /** Whether a hard purge or a change to a file has ended an entry, which may have left the cache since it was found. */
    boolean isInvalidated(CacheEntry<V> entry) {
        return entry.isInvalidated() || signals.haveFiredSince(entry.signals(), entry.begun());
    }

    /** Drops an entry, unless a newer one has taken its place. */
    void drop(CacheKey key, CacheEntry<V> entry) {
        entries.asMap().remove(key, entry);
    }

    Fetched.@Nullable Refuse refusalOf(CacheKey key) {
        return refusals.getIfPresent(key);
    }

    /** Notes why the key's last value could not be stored, or with null that it could. */
    void remember(CacheKey key, Fetched.@Nullable Refuse refusal) {
        refusals.asMap().compute(key, (same, earlier) -> refusal);
    }

    /** Returns the signals of all the purges that would drop an entry with this key and these tags. The caller must {@link #release} them. */
    List<InvalidationSignal> hold(CacheKey key, Set<Key> tags, Set<String> exactTags) {
        return signals.hold(key, tags, exactTags);
    }

    void release(List<InvalidationSignal> held) {
        signals.release(held);
    }

    /** Returns the number of signals of purges that are remembered. */
    int signalCount() {
        return signals.count();
    }

    /** Yields the signals of these files, on any thread. */
    CompletableFuture<List<InvalidationSignal>> signalsOf(List<String> files) {
        return files.isEmpty()
                ? completedFuture(List.of())
                : disk.call(() -> files.stream()
                        .map(file ->
                                signals.of(Octets.path(file.startsWith("/") ? file : Octets.of(home) + "/" + file)))
                        .toList());
    }

    /** Ends the entries that a purge names, in constant time. Their memory is freed by a later sweep. */
    public void purge(Purge purge) {
        long holders = signals.fire(purge);
        // Nobody knows what a prefix ends. Each counts for so much that a sweep shows it to every entry well before it
        // is forgotten.
        ended.addAndGet(
                purge instanceof Purge.Prefix
                        ? 1 + entries.estimatedSize() / VISITS_FOR_EACH_ENDED / (PrefixPurges.MOST_KEPT / 10)
                        : holders);
    }

    public void resize(long bytes) {
        eviction().setMaximum(bytes);
    }

    /** Looks at the watched files, and frees the entries that have ended. Call it about twice a second. It blocks. */
    public void tidy() {
        boolean changed = signals.pollFiles();
        if (isWorthSweeping() || changed || now() - swept > SWEEP_INTERVAL.toNanos()) {
            sweep();
        }
    }

    /** Returns the cache's figures, and describes {@code most} of its entries at most. */
    public CacheStatus status(int most) {
        if (isWorthSweeping()) {
            sweep();
        }
        entries.cleanUp();
        return new CacheStatus(
                eviction().weightedSize().orElseThrow(),
                eviction().getMaximum(),
                entries.estimatedSize(),
                hits.sum(),
                misses.sum(),
                products().limit(most).toList());
    }

    /** Describes the entries that have not ended, each when the stream reaches it. */
    public Stream<CacheStatus.Product> products() {
        long now = now();
        return usable(now).map(entry -> entry.getValue().describe(entry.getKey(), now));
    }

    /** Whether a purge would end any entry. Unlike the purge itself, this may visit every entry. */
    public boolean holds(Purge purge) {
        if (purge instanceof Purge.Prefix prefix) {
            return usable(now())
                    .flatMap(entry -> entry.getKey().urls().stream())
                    .anyMatch(url -> url.isUnder(prefix));
        }
        List<PurgeSignal> named = signals.heldSignalsOf(purge);
        return !named.isEmpty()
                && usable(now())
                        .anyMatch(
                                entry -> !Collections.disjoint(entry.getValue().signals(), named));
    }

    private Stream<Map.Entry<CacheKey, CacheEntry<V>>> usable(long now) {
        return entries.asMap().entrySet().stream()
                .filter(entry -> entry.getValue().isUsable(now));
    }

    @Override
    public long bytes() {
        return weight.sum();
    }

    @Override
    public long evictions() {
        return evictions.sum();
    }

    /** Drops the coldest entries that together weigh no more than {@code bytes}. If the very coldest weighs more, it alone goes. */
    @Override
    public void evict(long bytes) {
        Map<CacheKey, CacheEntry<V>> coldest = eviction().coldestWeighted(bytes);
        (coldest.isEmpty() ? eviction().coldest(1) : coldest).forEach((key, entry) -> {
            if (entries.asMap().remove(key, entry)) {
                evictions.increment();
            }
        });
    }

    private Policy.Eviction<CacheKey, CacheEntry<V>> eviction() {
        return entries.policy().eviction().orElseThrow();
    }

    private void onRemoval(@Nullable CacheKey key, @Nullable CacheEntry<V> entry, RemovalCause cause) {
        if (entry != null) {
            weight.add(-entry.weight());
            entry.release();
            release(entry.signals());
        }
        if (cause.wasEvicted()) {
            evictions.increment();
        }
    }

    private boolean isWorthSweeping() {
        long count = ended.get();
        return count > 0 && count * VISITS_FOR_EACH_ENDED + FEW_ENTRIES >= entries.estimatedSize();
    }

    private void sweep() {
        ended.set(0);
        long now = now();
        swept = now;
        entries.asMap().values().removeIf(entry -> !entry.isUsable(now));
    }
}
