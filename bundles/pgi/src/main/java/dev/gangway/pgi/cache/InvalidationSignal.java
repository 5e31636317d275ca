package dev.gangway.pgi.cache;

/** An event that ends entries of the cache, or makes them stale: a purge, or a change to a file. Times are on the cache's clock. */
class InvalidationSignal {
    private volatile long fired;
    private long lastSoftened;
    private long softenedBeforeLast;
    private SoftPurge nextSoftPurge = new SoftPurge();

    /** One soft purge, which may be yet to come. An entry holds the first one that concerns it, so later ones cannot prolong its life. */
    static final class SoftPurge {
        private long time;
        private volatile boolean happened;

        private SoftPurge happen(long now) {
            time = now;
            happened = true;
            return this;
        }

        /** Returns when an entry becomes stale, given that without this purge it would at {@code due}. */
        long staleAt(long due) {
            return happened && time - due < 0 ? time : due;
        }
    }

    InvalidationSignal(long fired) {
        this.fired = fired;
        this.lastSoftened = fired;
        this.softenedBeforeLast = fired;
    }

    final void fire(long now) {
        fired = now;
    }

    boolean hasFiredSince(long time) {
        return fired - time >= 0;
    }

    /** Makes the signal's entries stale without ending them. */
    final synchronized void soften(long now) {
        softenedBeforeLast = lastSoftened;
        lastSoftened = now;
        nextSoftPurge.happen(now);
        nextSoftPurge = new SoftPurge();
    }

    /**
     * Returns the first soft purge since a fetch began. If several came during the fetch, the time of the first is no longer known, and
     * is taken to be as early as it can have been.
     */
    final synchronized SoftPurge firstSoftPurgeSince(long begun) {
        if (lastSoftened - begun < 0) {
            return nextSoftPurge;
        }
        return new SoftPurge().happen(softenedBeforeLast - begun < 0 ? lastSoftened : begun);
    }
}
