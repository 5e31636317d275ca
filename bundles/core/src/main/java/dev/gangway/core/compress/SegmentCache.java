package dev.gangway.core.compress;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.internal.memory.Evictable;
import dev.gangway.internal.memory.MemoryBudget;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The segments of cached chains, by {@link Chain#key}, charged to the memory budget. Any thread may use it.
 *
 * <p>It needs no purging. A text that is fetched again has a new identity, so the old segments are never found again, and idle out.
 */
final class SegmentCache implements Evictable, AutoCloseable {
    private static final Duration IDLE = Duration.ofMinutes(10);

    /** These are about what the heap takes beside the deflated bytes: for an entry, for each part of its key, and for each segment. */
    private static final int ENTRY_BYTES = 200;

    private static final int KEY_PART_BYTES = 32;
    private static final int SEGMENT_BYTES = 56;

    private final MemoryAccount memory = MemoryBudget.HEAP.openUncut();
    private final Cache<List<Object>, List<Segment>> entries;
    private final LongAdder bytes = new LongAdder();

    SegmentCache(long limit, LongSupplier clock) {
        entries = Caffeine.newBuilder()
                .maximumWeight(limit)
                .weigher(SegmentCache::weight)
                .expireAfterAccess(IDLE)
                .ticker(clock::getAsLong)
                .removalListener(this::onRemoval)
                .executor(Runnable::run)
                .build();
        MemoryBudget.HEAP.addCache(this);
    }

    @Nullable
    List<Segment> find(List<Object> key) {
        return entries.getIfPresent(key);
    }

    /** Keeps the segments if the budget has room for them. */
    void put(List<Object> key, List<Segment> segments) {
        int weight = weight(key, segments);
        if (memory.tryCharge(weight)) {
            bytes.add(weight);
            entries.put(key, segments);
        }
    }

    void resize(long limit) {
        eviction().setMaximum(limit);
    }

    @Override
    public long bytes() {
        return bytes.sum();
    }

    /** Dropping a segment loses no product or response, so it does not count among the evictions of the cache. */
    @Override
    public long evictions() {
        return 0;
    }

    @Override
    public void evict(long wanted) {
        Map<List<Object>, List<Segment>> coldest = eviction().coldestWeighted(wanted);
        entries.invalidateAll((coldest.isEmpty() ? eviction().coldest(1) : coldest).keySet());
    }

    @Override
    public void close() {
        MemoryBudget.HEAP.removeCache(this);
        memory.close();
        entries.invalidateAll();
    }

    private static int weight(List<Object> key, List<Segment> segments) {
        long weight = ENTRY_BYTES;
        for (Object part : key) {
            weight += part instanceof FileIdentity file ? file.size() : KEY_PART_BYTES;
        }
        for (Segment segment : segments) {
            weight += SEGMENT_BYTES + segment.size();
        }
        return (int) Math.min(Integer.MAX_VALUE, weight);
    }

    private void onRemoval(@Nullable List<Object> key, @Nullable List<Segment> segments, RemovalCause cause) {
        if (key != null && segments != null) {
            int weight = weight(key, segments);
            bytes.add(-weight);
            memory.release(weight);
        }
    }

    private Policy.Eviction<List<Object>, List<Segment>> eviction() {
        return entries.policy().eviction().orElseThrow();
    }
}
