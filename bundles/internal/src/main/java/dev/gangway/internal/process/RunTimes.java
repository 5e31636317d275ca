package dev.gangway.internal.process;

/**
 * The durations of the last few runs of one program, in nanoseconds. It is not thread-safe, so its owner must lock around
 * it.
 */
public final class RunTimes {
    private static final int LEAST_TELLING = 4;

    private final long[] times = new long[32];
    private int count;
    private int next;
    private long sum;

    public void add(long nanos) {
        sum += nanos - times[next];
        times[next] = nanos;
        next = (next + 1) % times.length;
        count = Math.min(count + 1, times.length);
    }

    public boolean isEmpty() {
        return count == 0;
    }

    /**
     * Tells whether there are enough samples to base a refusal on. One is not enough, because a first run is often slow
     * while it opens a connection.
     */
    public boolean isTelling() {
        return count >= LEAST_TELLING;
    }

    public long mean() {
        return count == 0 ? 0 : sum / count;
    }

    public long fastest() {
        long fastest = times[0];
        for (int i = 1; i < count; i++) {
            fastest = Math.min(fastest, times[i]);
        }
        return fastest;
    }

    public long slowest() {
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
    public long needed() {
        return isTelling() ? Math.min(slowest(), 2 * mean()) : 0;
    }
}
