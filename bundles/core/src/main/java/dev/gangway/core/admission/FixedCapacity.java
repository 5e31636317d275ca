package dev.gangway.core.admission;

import dev.gangway.internal.process.RunTimes;
import dev.gangway.internal.web.Admission;

/**
 * What follows from a source's fixed number of workers: whether one is free, and how long a queue they can serve within the timeout. For a
 * source that has no such number, it never objects. Times are in seconds, and the owner must lock around every call.
 */
final class FixedCapacity {
    private static final double NANOS = 1e9;

    /** A queue of this length is no flood, however slow the source is and however long the queue has stood. */
    private static final int SHORT_QUEUE = 8;

    private final boolean fixed;
    private final int workers;
    private final double timeout;
    private final RunTimes times = new RunTimes();
    private int atWork;

    FixedCapacity(Admission.Source source) {
        this.fixed = source.capacity().isPresent();
        this.workers = source.capacity().orElse(Integer.MAX_VALUE);
        this.timeout = source.timeout().toMillis() / 1000.0;
    }

    boolean hasRoom() {
        return atWork < workers;
    }

    void begin() {
        atWork++;
    }

    void end(double took) {
        atWork--;
        if (fixed) {
            times.add((long) (took * NANOS));
        }
    }

    /** Tells whether a request that has waited this long would probably time out if it began now. */
    boolean isTooLateAfter(double waited) {
        return times.isTelling() && waited + times.needed() / NANOS > timeout;
    }

    /** Returns how many requests may wait in a burst. It goes by the fastest recent request, so that none is refused that might be served. */
    double roomInBurst() {
        return servedWithin(timeout - times.needed() / NANOS, times.fastest());
    }

    /** Returns how many requests may wait in a queue that does not go away, so that each waits about {@code patience} at most. */
    double roomInFlood(double patience) {
        return Math.min(
                servedWithin(timeout - times.needed() / NANOS, times.mean()),
                Math.max(SHORT_QUEUE, servedWithin(patience, times.mean())));
    }

    private double servedWithin(double seconds, long nanosEach) {
        return times.isTelling()
                ? Math.ceil(workers * seconds * NANOS / Math.max(1, nanosEach))
                : Double.POSITIVE_INFINITY;
    }
}
