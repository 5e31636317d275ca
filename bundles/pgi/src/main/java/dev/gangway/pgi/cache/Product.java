package dev.gangway.pgi.cache;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryBudget;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.text.Key;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.Lifetime;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** A stored output, and what ends it. Times are the cache's clock's. */
final class Product {
    private static final long NEVER = Long.MAX_VALUE / 4;

    private final Output output;
    private final long entryBytes;
    private final int weight;
    private final MemoryAccount memory = MemoryBudget.HEAP.openUncut();
    private final Lifetime lifetime;
    private final InvalidationSignal[] signals;
    private final long begun;
    private final long stored;
    private final long freshFor;
    private final long usableFor;
    private final long idleFor;
    private volatile long used;

    /** {@code begun} is when its run began: a signal at any time since then ends it. */
    Product(
            Output output,
            long entryBytes,
            Lifetime lifetime,
            List<InvalidationSignal> signals,
            long begun,
            long stored) {
        this.output = output;
        this.entryBytes = entryBytes;
        this.weight = (int) Math.min(Integer.MAX_VALUE, entryBytes + output.size());
        this.lifetime = lifetime;
        this.signals = signals.toArray(InvalidationSignal[]::new);
        this.begun = begun;
        this.stored = stored;
        this.used = stored;
        this.freshFor = lifetime.age().map(Duration::toNanos).orElse(NEVER);
        this.usableFor = freshFor + lifetime.stale().toNanos();
        this.idleFor = lifetime.idle().map(Duration::toNanos).orElse(NEVER);
    }

    Output output() {
        return output;
    }

    int weight() {
        return weight;
    }

    /** Takes its memory from the budget, until it is released, and tells whether there was room. */
    boolean charge() {
        try {
            memory.charge(entryBytes);
            output.pinTo(memory);
            return true;
        } catch (MemoryShortage refused) {
            release();
            return false;
        }
    }

    void release() {
        memory.close();
    }

    Set<Key> tags() {
        return lifetime.tags();
    }

    Duration age(long now) {
        return Duration.ofNanos(now - stored);
    }

    boolean isUsable(long now) {
        for (InvalidationSignal signal : signals) {
            if (signal.hasFiredSince(begun)) {
                return false;
            }
        }
        return now - stored < usableFor && now - used < idleFor;
    }

    boolean isFresh(long now) {
        return now - stored < freshFor;
    }

    /** Every loop reads a popular product, so it is written to only if its idle time matters. */
    void use(long now) {
        if (idleFor != NEVER) {
            used = now;
        }
    }
}
