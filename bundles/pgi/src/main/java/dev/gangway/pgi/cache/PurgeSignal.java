package dev.gangway.pgi.cache;

import dev.gangway.internal.memory.HeapSize;
import org.jspecify.annotations.Nullable;

/** The signal of one purge, and its place in the {@link PurgeSignalTable}. {@link InvalidationSignals} guards its fields. */
class PurgeSignal extends InvalidationSignal {
    /** This is a hash of the purge, since a purge may name a long URL. If two hashes collide, an entry merely ends early. */
    final long id;

    /** The number of entries and fetches that depend on this signal. */
    int holders;

    /** The number of times that this signal is among the latest purges. */
    int timesRecent;

    /** The next signal in the same bucket of the table. */
    @Nullable
    PurgeSignal next;

    PurgeSignal(long id, long fired) {
        super(fired);
        this.id = id;
    }

    @Override
    int size() {
        return HeapSize.ofObject(1, 24) + PurgeSignalTable.BYTES_FOR_EACH;
    }
}
