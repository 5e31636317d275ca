package dev.gangway.pgi.load;

/** How long the last few runs that succeeded took, in nanoseconds. Its owner guards it. */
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

    /** Whether there are enough to refuse a run by. The first is often slow for once, as it opens a connection. */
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

    /** What a run must have left to be worth starting. A few slow inputs do not raise it for all the rest. */
    long needed() {
        return isTelling() ? Math.min(slowest(), 2 * mean()) : 0;
    }
}
