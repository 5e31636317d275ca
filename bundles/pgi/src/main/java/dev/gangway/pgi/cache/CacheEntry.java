package dev.gangway.pgi.cache;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.status.CacheStatus;
import dev.gangway.pgi.cache.TagSignal.SoftPurge;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A stored value, and what ends it. All times are nanoseconds on the cache's clock. */
final class CacheEntry<V extends Cacheable> {
    private static final long NEVER = Long.MAX_VALUE / 4;

    /**
     * A value of this size has an account, so that it is paid for once however many visitors are reading it. A smaller one is charged again to
     * each reader who has to wait, which costs less than an account for every entry.
     */
    private static final int LEAST_SHARED = 8 * 1024;

    /** This allows for an account, its two pins and their places in the budget's table. */
    private static final int ACCOUNT_BYTES = 80 * HeapSize.REFERENCE;

    private static final SoftPurge[] NO_SOFT_PURGES = {};

    private final V value;
    private final int weight;
    private final @Nullable MemoryAccount memory;
    private final Set<Key> tags;
    private final InvalidationSignal[] signals;
    private final SoftPurge[] softPurges;
    private final long begun;
    private final long stored;
    private final long freshFor;
    private final long staleFor;
    private final long idleFor;
    private volatile long used;

    /**
     * Makes an entry that has not been charged yet.
     *
     * @param overhead the bytes of the key, and of the entry's place in the cache
     * @param begun when the value's fetch began; a signal that has fired at any time since then ends the entry
     */
    CacheEntry(V value, long overhead, Lifetime lifetime, List<InvalidationSignal> signals, long begun, long stored) {
        this.value = value;
        this.tags = lifetime.tags();
        this.signals = signals.toArray(InvalidationSignal[]::new);
        this.softPurges = signals.stream()
                .filter(TagSignal.class::isInstance)
                .map(signal -> ((TagSignal) signal).firstSoftPurgeSince(begun))
                .toList()
                .toArray(NO_SOFT_PURGES);
        long size = value.size();
        this.memory = size < LEAST_SHARED ? null : MemoryBudget.HEAP.openUncut();
        this.weight = (int) Math.min(Integer.MAX_VALUE, overhead + size + ownSize());
        this.begun = begun;
        this.stored = stored;
        this.used = stored;
        this.freshFor = lifetime.age().map(Duration::toNanos).orElse(NEVER);
        this.staleFor = lifetime.stale().toNanos();
        this.idleFor = lifetime.idle().map(Duration::toNanos).orElse(NEVER);
    }

    private long ownSize() {
        long size = (long) HeapSize.ofObject(5, 52)
                + HeapSize.ofReferences(signals.length)
                + (softPurges.length == 0 ? 0 : HeapSize.ofReferences(softPurges.length))
                + (memory == null ? 0 : ACCOUNT_BYTES);
        for (InvalidationSignal signal : signals) {
            size += signal.size();
        }
        return size;
    }

    List<InvalidationSignal> signals() {
        return Arrays.asList(signals);
    }

    long begun() {
        return begun;
    }

    V value() {
        return value;
    }

    int weight() {
        return weight;
    }

    /** Takes the entry's memory from the budget until {@link #release}, and tells whether there was room. */
    boolean charge() {
        if (memory == null) {
            return MemoryBudget.HEAP.tryTake(weight);
        }
        try {
            memory.charge(weight - value.size());
            value.pinTo(memory);
            return true;
        } catch (MemoryShortage refused) {
            memory.close();
            return false;
        }
    }

    /** Gives back what {@link #charge} took. It must be called once. */
    void release() {
        if (memory == null) {
            MemoryBudget.HEAP.giveBack(weight);
        } else {
            memory.close();
        }
    }

    /** Whether the entry may still be used, fresh or stale. */
    boolean isUsable(long now) {
        return !isInvalidated() && overdue(now) < staleFor && now - used < idleFor;
    }

    /** Whether a hard purge or a change to one of its files has ended the entry. It notices purges only while its signals are held. */
    boolean isInvalidated() {
        for (InvalidationSignal signal : signals) {
            if (signal.hasFiredSince(begun)) {
                return true;
            }
        }
        return false;
    }

    /** Whether a soft purge has made the entry stale before its time. */
    boolean isSoftened() {
        return staleAt() != stored + freshFor;
    }

    /** Returns for how long the entry has been stale. The result is negative while it is fresh. */
    long overdue(long now) {
        return now - staleAt();
    }

    private long staleAt() {
        long due = stored + freshFor;
        for (SoftPurge purge : softPurges) {
            due = purge.staleAt(due);
        }
        return due;
    }

    /** Notes a use. Every loop reads a popular entry, so the field is written only if the entry has an idle limit. */
    void use(long now) {
        if (idleFor != NEVER) {
            used = now;
        }
    }

    CacheStatus.Product describe(CacheKey key, long now) {
        Set<String> allTags = Stream.concat(
                        tags.stream().map(Key::text), value.tags().stream().map(Octets::text))
                .collect(Collectors.toCollection(LinkedHashSet::new));
        return new CacheStatus.Product(
                key.source(), key.name(), key.path(), key.parts(), weight, Duration.ofNanos(now - stored), allTags);
    }
}
