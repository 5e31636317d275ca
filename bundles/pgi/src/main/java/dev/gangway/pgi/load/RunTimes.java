package dev.gangway.pgi.load;

/**
 * The durations of the last few successful runs, in nanoseconds. It is not thread-safe, so its owner must lock around
 * it.
 */
final class RunTimes {
    private static final int LEAST_TELLING = 4;

    private final long[] times = new long[32];
    private int count;
    private int next;
    private long sum;

    void add(long nanos) {
        sum += nanos - times[next];
        times[next] = nanos;
        next = (next + 1) % times.length;
        count = Math.min(count + 1, times.length);
    }

    boolean isEmpty() {
        return count == 0;
    }

    /**
     * Tells whether there are enough samples to base a refusal on. One is not enough, because a first run is often slow
     * while it opens a connection.
     */
    boolean isTelling() {
        return count >= LEAST_TELLING;
    }

    long mean() {
        return count == 0 ? 0 : sum / count;
    }

    long fastest() {
        long fastest = times[0];
        for (int i = 1; i < count; i++) {
            fastest = Math.min(fastest, times[i]);
        }
        return fastest;
    }

    long slowest() {
        long slowest = 0;
        for (int i = 0; i < count; i++) {
            slowest = Math.max(slowest, times[i]);
        }
        return slowest;
    }

    /**
     * Returns the time that a run must have left to be worth starting. It is capped at twice the mean, so that a few
     * slow inputs do not get all other runs refused.
     */
    long needed() {
        return isTelling() ? Math.min(slowest(), 2 * mean()) : 0;
    }
}
