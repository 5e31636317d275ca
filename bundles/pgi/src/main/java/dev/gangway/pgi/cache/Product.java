package dev.gangway.pgi.cache;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.Lifetime;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
    private final long staleFor;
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
        this.staleFor = lifetime.stale().toNanos();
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

    Set<String> tags() {
        return Stream.concat(
                        lifetime.tags().stream().map(Key::text),
                        output.head().tags().stream().map(Octets::text))
                .collect(Collectors.toCollection(LinkedHashSet::new));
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
        return overdue(now) < staleFor && now - used < idleFor;
    }

    /** For how long it has been stale. While it is fresh, this is negative. */
    long overdue(long now) {
        long due = stored + freshFor;
        for (InvalidationSignal signal : signals) {
            due = signal.staleAt(begun, due);
        }
        return now - due;
    }

    /** Every loop reads a popular product, so it is written to only if its idle time matters. */
    void use(long now) {
        if (idleFor != NEVER) {
            used = now;
        }
    }
}
