package dev.gangway.core.admission;

import java.util.OptionalDouble;

/**
 * One measurement of how long requests take under a limit. It uses Little's law: the time that all requests have spent at work, divided by
 * the number that have ended. An average of those that have ended would overlook the costly ones, which are still at work.
 */
final class Round {
    private static final int LEAST_ENDS = 6;

    /** So many more requests must end before the measurement starts, since they began under other conditions. */
    private int toSkip;

    private int ends;
    private double secondsAtWork;
    private double lastChange;
    private double rate;

    void restart(int limit) {
        toSkip = limit;
        ends = 0;
        secondsAtWork = 0;
    }

    /** Counts the time since the last call, during which {@code atWork} requests were under way. */
    void advance(double now, int atWork) {
        if (toSkip == 0) {
            secondsAtWork += (now - lastChange) * atWork;
        }
        lastChange = now;
    }

    /** Counts a request that has ended, and returns the seconds that a request takes if that completes the round. */
    OptionalDouble countEnd(int limit) {
        if (toSkip > 0) {
            toSkip--;
            return OptionalDouble.empty();
        }
        // Requests that began together end together, so only a whole multiple of the limit gives a true figure.
        if (++ends < LEAST_ENDS || ends % limit != 0) {
            return OptionalDouble.empty();
        }
        double seconds = Math.max(secondsAtWork / ends, 0.001);
        rate = rate == 0 ? limit / seconds : (rate + limit / seconds) / 2;
        return OptionalDouble.of(seconds);
    }

    /** Returns how many requests ended in a second in the last few rounds, or 0 if there has been none. */
    double rate() {
        return rate;
    }
}
