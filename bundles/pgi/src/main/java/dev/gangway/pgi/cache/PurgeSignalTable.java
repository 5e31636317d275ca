package dev.gangway.pgi.cache;

import dev.gangway.internal.memory.HeapSize;
import org.jspecify.annotations.Nullable;

/**
 * A hash table of signals by their ids, whose buckets are chained through the signals themselves. Each cached URL has two signals, and
 * the nodes and boxed keys of a {@code HashMap} would take more than those do. This class is not thread-safe.
 */
final class PurgeSignalTable {
    /** A table that has just grown has two buckets for each signal. */
    static final int BYTES_FOR_EACH = 2 * HeapSize.REFERENCE;

    private @Nullable PurgeSignal[] buckets = new PurgeSignal[64];
    private int size;

    @Nullable
    PurgeSignal get(long id) {
        PurgeSignal signal = buckets[bucketOf(id)];
        while (signal != null && signal.id != id) {
            signal = signal.next;
        }
        return signal;
    }

    /** Adds a signal whose id the table does not have. */
    void add(PurgeSignal signal) {
        if (++size > buckets.length) {
            grow();
        }
        link(signal);
    }

    void remove(PurgeSignal signal) {
        int bucket = bucketOf(signal.id);
        PurgeSignal before = null;
        for (PurgeSignal each = buckets[bucket]; each != null; before = each, each = each.next) {
            if (each.id == signal.id) {
                if (before == null) {
                    buckets[bucket] = each.next;
                } else {
                    before.next = each.next;
                }
                each.next = null;
                size--;
                return;
            }
        }
    }

    int size() {
        return size;
    }

    private void grow() {
        @Nullable PurgeSignal[] old = buckets;
        buckets = new PurgeSignal[2 * old.length];
        for (PurgeSignal first : old) {
            PurgeSignal signal = first;
            while (signal != null) {
                PurgeSignal next = signal.next;
                link(signal);
                signal = next;
            }
        }
    }

    private void link(PurgeSignal signal) {
        int bucket = bucketOf(signal.id);
        signal.next = buckets[bucket];
        buckets[bucket] = signal;
    }

    /** An id is already a hash with a secret seed, so no visitor can aim at one bucket. */
    private int bucketOf(long id) {
        return (int) id & (buckets.length - 1);
    }
}
