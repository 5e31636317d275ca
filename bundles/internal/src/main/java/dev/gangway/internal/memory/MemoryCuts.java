package dev.gangway.internal.memory;

import dev.gangway.api.text.Units;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts and logs those whom the budget has cut or refused. Any thread may use it. */
public final class MemoryCuts {
    private static final Logger LOG = LoggerFactory.getLogger(MemoryCuts.class);
    private static final Duration LINES_APART = Duration.ofSeconds(1);

    private final long limit;
    private final LongSupplier clock;
    private final Map<MemoryUse, Long> counts = new EnumMap<>(MemoryUse.class);
    private long total;
    private long last;
    private long lastLogged;

    MemoryCuts(long limit, LongSupplier clock) {
        this.limit = limit;
        this.clock = clock;
    }

    synchronized void note(MemoryUse use, long held, long ageNanos) {
        counts.merge(use, 1L, Long::sum);
        last = clock.getAsLong();
        if (total++ == 0 || last - lastLogged > LINES_APART.toNanos()) {
            lastLogged = last;
            LOG.warn(
                    "the memory budget of {} is full: a {} that has needed {} for {} ms is cut ({} so far); give Java more with -Xmx",
                    Units.bytes(limit),
                    use.key(),
                    Units.bytes(held),
                    ageNanos / 1_000_000,
                    total);
        }
    }

    public synchronized long count(MemoryUse use) {
        return counts.getOrDefault(use, 0L);
    }

    public synchronized long total() {
        return total;
    }

    public synchronized boolean anyWithin(Duration time) {
        return total > 0 && clock.getAsLong() - last < time.toNanos();
    }
}
