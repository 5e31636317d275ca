package dev.gangway.core.admission;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Watches a source that has no limit, and tells when it may be overloaded: requests are piling up and take far longer than usual. On this
 * machine the processors must be full too, since programs that only wait are not in each other's way. Times are in seconds.
 */
final class OverloadSigns {
    /** Fewer requests at work than this are never overload. */
    private static final int CROWD = 8;

    /** A request that takes this long is a sign of overload even if no more are at work than when it began. */
    private static final double TOO_LONG = 4;

    /** For this long, a request that was quick in a crowd shows that a crowd of that size does no harm. */
    private static final double PROOF_LASTS = 10;

    private static final double LOOKS_APART = 0.1;

    /** This is null for a source on another machine. */
    private final @Nullable ProcessorLoad load;

    /** A moving average of how long requests take, or 0 until one has ended. */
    private double recent;

    /** Any request can lower this time, but only one that ran nearly alone can raise it. Otherwise a load that grows slowly would come to look usual. */
    private double usual;

    /** By how many the slow requests of the last second or so outnumber the quick ones. */
    private double slowLead;

    /** The largest crowd in which a request has lately been quick, and when that was. */
    private int harmlessCrowd;

    private double provedHarmless = Double.NEGATIVE_INFINITY;

    private double lastEnd = Double.NEGATIVE_INFINITY;
    private double lastLook = Double.NEGATIVE_INFINITY;

    OverloadSigns(@Nullable ProcessorLoad load) {
        this.load = load;
    }

    /** Notes a request that has ended while {@code company} were at work, itself included, and tells whether that looks like overload. */
    boolean ended(Work work, int company, double now) {
        if (load == null && company > 2 && work.isLongLived(usual, now)) {
            // Overload shows in requests of a few seconds, long before any takes as long as a long poll does.
            return false;
        }
        double took = now - work.began;
        boolean slow = took > slowAfter();
        recent = recent == 0 ? took : recent + (took - recent) / 8;
        usual = Math.max(work.company, company) <= 2 ? recent : Math.min(usual, recent);
        slowLead = slowLead * Math.exp(lastEnd - now) + (slow ? 1 : -1);
        lastEnd = now;
        if (!slow && (1.25 * work.company >= harmlessCrowd || now - provedHarmless > PROOF_LASTS)) {
            harmlessCrowd = work.company;
            provedHarmless = now;
        }
        boolean piling = company >= CROWD && (company > 1.25 * work.company || took > TOO_LONG);
        // A few slow requests among quick ones are downloads, long polls or costly pages. Overload makes most requests
        // slow.
        return slow && piling && slowLead > 1.25 && (load == null ? !isHarmless(company, now) : load.isFull());
    }

    /** Where the processors cannot be seen, only a quick request in their midst tells requests that wait from those that crowd each other. */
    private boolean isHarmless(int crowd, double now) {
        return now - provedHarmless <= PROOF_LASTS && crowd <= 1.25 * harmlessCrowd + CROWD;
    }

    /**
     * Looks at the requests that are at work, oldest first, and tells whether they look like overload. Programs that share the processors
     * with a growing crowd hardly ever end, so it would be too late to wait for one that does.
     */
    boolean arePilingUp(Collection<Work> atWork, double now) {
        if (load == null || atWork.size() <= 2 || now - lastLook < LOOKS_APART) {
            return false;
        }
        lastLook = now;
        // The load is asked for before there is a crowd, so that its measurement is fresh when there is one.
        if (!load.isFull() || atWork.size() < CROWD || recent == 0) {
            return false;
        }
        long overdue = atWork.stream()
                .takeWhile(work -> now - work.began > Math.max(1, slowAfter()))
                .count();
        return overdue >= 2 && atWork.size() >= 2 * overdue;
    }

    private double slowAfter() {
        return 2 * usual + 0.3;
    }

    /** Takes as usual a time that has been shown not to come from crowding. */
    void expect(double seconds) {
        usual = seconds;
        recent = seconds;
    }
}
