package dev.gangway.pgi.cache;

import dev.gangway.internal.memory.HeapSize;

/** The signal of a tag. A tag alone can be purged softly, which makes its entries stale without ending them. */
final class TagSignal extends PurgeSignal {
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

    TagSignal(long id, long fired) {
        super(id, fired);
        this.lastSoftened = fired;
        this.softenedBeforeLast = fired;
    }

    synchronized void soften(long now) {
        softenedBeforeLast = lastSoftened;
        lastSoftened = now;
        nextSoftPurge.happen(now);
        nextSoftPurge = new SoftPurge();
    }

    /**
     * Returns the first soft purge since a fetch began. If several came during the fetch, the time of the first is no longer known, and
     * is taken to be as early as it can have been.
     */
    synchronized SoftPurge firstSoftPurgeSince(long begun) {
        if (lastSoftened - begun < 0) {
            return nextSoftPurge;
        }
        return new SoftPurge().happen(softenedBeforeLast - begun < 0 ? lastSoftened : begun);
    }

    @Override
    int size() {
        return HeapSize.ofObject(2, 40) + HeapSize.ofObject(0, 9) + PurgeSignalTable.BYTES_FOR_EACH;
    }
}
