package dev.gangway.core.admission;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds how many requests one source should work on at once. Times are in seconds, and the owner must lock around every call.
 *
 * <p>There is no limit until {@link OverloadSigns} appear. They may mean overload or only slow work, and an experiment tells which: the
 * limit is cut to an eighth of the requests at work. If requests take as long as before, they were not in each other's way, and the limit is
 * lifted. Otherwise it is cut until that stops helping, which shows how long a request takes alone. From then on it is steered so that a
 * request takes a little longer than that, which keeps the source busy without a queue growing inside it.
 */
final class ConcurrencyLimit {
    private static final int LEAST = 2;
    private static final int CUT = 8;

    /** A cut has helped if requests then take no more than this share of the time that they took before. */
    private static final double HELPED = 0.5;

    /** A delay of this length is always put up with, so that the jitter of a quick source does not lower its limit. */
    private static final double SLACK = 0.2;

    /** It takes about this long for a change of the limit to show in the load of the processors. */
    private static final double LOAD_LAG = 0.6;

    private enum Phase {
        /** There is no limit. */
        OPEN,
        /** The first cut has been made, and it is not yet known whether it helps. */
        TRIAL,
        /** The last cut has helped, and another is being tried. */
        DESCENT,
        STEADY
    }

    private final OverloadSigns signs;
    private final ProcessorLoad load;

    /** The work that counts against the limit, oldest first. Work that began before the trial does not, since it may never end. */
    private final Set<Work> counted = new LinkedHashSet<>();

    private final Round round = new Round();
    private Phase phase = Phase.OPEN;
    private int limit;
    private double lastRaised = Double.NEGATIVE_INFINITY;

    /** How long a request took in the last round. During the trial it is the mean time of those that began before it. */
    private double time;

    private int timesBeforeTrial;

    /** How long a request takes when the source is not crowded. */
    private double alone;

    /** {@code load} is null for a source on another machine, of which nothing is known but its times. */
    ConcurrencyLimit(@Nullable ProcessorLoad load) {
        this.signs = new OverloadSigns(load);
        this.load = load == null ? () -> 1 : load;
    }

    boolean isOpen() {
        return phase == Phase.OPEN;
    }

    /** Tells whether the source is known to do no more if it is given more, so that requests may be refused for it. */
    boolean isAtCapacity() {
        return (phase == Phase.DESCENT || phase == Phase.STEADY) && load.isFull();
    }

    /** Returns the limit, or 0 while there is none. */
    int value() {
        return isOpen() ? 0 : limit;
    }

    boolean hasRoom() {
        return isOpen() || counted.size() < value();
    }

    /** Returns how many requests the source ends in a second under the limit. */
    double rate() {
        return round.rate();
    }

    Work begin(double now) {
        round.advance(now, counted.size());
        if (isOpen() && signs.arePilingUp(counted, now)) {
            beginTrial(1);
        }
        Work work = new Work(now, counted.size() + 1);
        counted.add(work);
        return work;
    }

    void end(Work work, double now) {
        round.advance(now, counted.size());
        double took = now - work.began;
        if (!counted.remove(work)) {
            // The requests that ran beside this one were slowed by it, and say nothing about the limit.
            round.restart(value());
            if (phase == Phase.TRIAL) {
                time += (took - time) / ++timesBeforeTrial;
            }
        } else if (!isOpen()) {
            round.countEnd(value()).ifPresent(this::steer);
        } else if (signs.ended(work, counted.size() + 1, now)) {
            beginTrial(took);
        }
    }

    private void beginTrial(double slowTime) {
        int atWork = counted.size();
        counted.clear();
        phase = Phase.TRIAL;
        time = slowTime;
        timesBeforeTrial = 1;
        alone = Double.POSITIVE_INFINITY;
        change((double) atWork / CUT);
    }

    /** Sets the limit by the time that requests have taken in a round. */
    private void steer(double measured) {
        boolean helped = measured < HELPED * time;
        if (phase == Phase.TRIAL && !helped) {
            signs.expect(Math.max(time, measured));
            lift();
            return;
        }
        time = measured;
        if (phase != Phase.STEADY && helped && value() > LEAST) {
            phase = Phase.DESCENT;
            change((double) limit / CUT);
            return;
        }
        phase = Phase.STEADY;
        boolean uncrowded = value() == LEAST || !load.isFull();
        if (alone == Double.POSITIVE_INFINITY) {
            alone = measured;
        } else if (uncrowded || measured < alone) {
            alone += (measured - alone) / 3;
        }
        // A round with one costly page in it looks crowded, so the limit falls more slowly than it rises.
        double spare = (1.25 * alone + SLACK) / measured;
        change(limit * (spare < 1 ? Math.sqrt(Math.max(spare, 0.25)) : Math.min(spare, 2)));
    }

    private void change(double wanted) {
        limit = (int) Math.max(LEAST, Math.round(wanted));
        round.restart(Math.max(value(), counted.size()));
    }

    /** Looks for room while requests are waiting. The owner calls it a few times a second. */
    void relieve(double now) {
        round.advance(now, counted.size());
        counted.removeIf(work -> work.isLongLived(time, now));
        if (!hasRoom() && !load.isFull() && now - lastRaised > LOAD_LAG) {
            phase = Phase.STEADY;
            lastRaised = now;
            change(1 + limit / Math.max(load.share(), 1.0 / CUT));
        }
    }

    void lift() {
        phase = Phase.OPEN;
    }
}
