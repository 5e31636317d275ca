package dev.gangway.console.status;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The last few minutes, a second at a time. */
public final class History {
    public static final Duration STEP = Duration.ofSeconds(1);
    public static final int STEPS = 180;

    private final Deque<Sample> samples = new ArrayDeque<>();
    private @Nullable Reading last;

    /** The daemon's running totals at one moment. */
    public record Reading(long nanoTime, RequestCounts counts, long hits, long misses) {}

    /**
     * One step. Rates are for a second and times are in seconds. What could not be measured is NaN.
     *
     * @param slowest the 99th percentile
     * @param hitRate from 0 to 1
     */
    public record Sample(
            double requests, double clientErrors, double serverErrors, double median, double slowest, double hitRate) {}

    public synchronized void add(Reading now) {
        if (last != null) {
            samples.addLast(between(last, now));
        }
        if (samples.size() > STEPS) {
            samples.removeFirst();
        }
        last = now;
    }

    /** The oldest first. */
    public synchronized List<Sample> samples() {
        return List.copyOf(samples);
    }

    private static Sample between(Reading before, Reading after) {
        double seconds = (after.nanoTime() - before.nanoTime()) / 1e9;
        RequestCounts step = after.counts().since(before.counts());
        long hits = after.hits() - before.hits();
        long misses = after.misses() - before.misses();
        boolean engineReplaced = hits < 0 || misses < 0;
        return new Sample(
                step.requests() / seconds,
                step.inClass(4) / seconds,
                step.inClass(5) / seconds,
                step.quantile(0.5),
                step.quantile(0.99),
                engineReplaced ? Double.NaN : hits / (double) (hits + misses));
    }
}
