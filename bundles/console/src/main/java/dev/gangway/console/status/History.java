package dev.gangway.console.status;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The last few minutes, a second at a time. */
public final class History {
    public static final Duration STEP = Duration.ofSeconds(1);
    public static final int STEPS = 180;

    private final Deque<Reading> readings = new ArrayDeque<>();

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

    /**
     * The figures of the whole history. What could not be measured is NaN.
     *
     * @param hitRate from 0 to 1
     */
    public record Totals(RequestCounts counts, double hitRate) {}

    public synchronized void add(Reading now) {
        readings.addLast(now);
        if (readings.size() > STEPS + 1) {
            readings.removeFirst();
        }
    }

    /** The oldest first. */
    public synchronized List<Sample> samples() {
        List<Reading> all = List.copyOf(readings);
        return IntStream.range(1, all.size())
                .mapToObj(i -> between(all.get(i - 1), all.get(i)))
                .toList();
    }

    /** Adds up the whole history. The result is empty until the first reading. */
    public synchronized Optional<Totals> totals() {
        List<Reading> all = List.copyOf(readings);
        long hits = 0;
        long misses = 0;
        for (int i = 1; i < all.size(); i++) {
            if (hasSameEngine(all.get(i - 1), all.get(i))) {
                hits += all.get(i).hits() - all.get(i - 1).hits();
                misses += all.get(i).misses() - all.get(i - 1).misses();
            }
        }
        return all.isEmpty()
                ? Optional.empty()
                : Optional.of(new Totals(
                        readings.getLast().counts().since(readings.getFirst().counts()),
                        hits / (double) (hits + misses)));
    }

    private static Sample between(Reading before, Reading after) {
        double seconds = (after.nanoTime() - before.nanoTime()) / 1e9;
        RequestCounts step = after.counts().since(before.counts());
        long hits = after.hits() - before.hits();
        long misses = after.misses() - before.misses();
        return new Sample(
                step.requests() / seconds,
                step.inClass(4) / seconds,
                step.inClass(5) / seconds,
                step.quantile(0.5),
                step.quantile(0.99),
                hasSameEngine(before, after) ? hits / (double) (hits + misses) : Double.NaN);
    }

    /** A new engine counts its hits and misses from zero. */
    private static boolean hasSameEngine(Reading before, Reading after) {
        return after.hits() >= before.hits() && after.misses() >= before.misses();
    }
}
