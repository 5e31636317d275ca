package dev.gangway.internal.memory;

import java.util.IdentityHashMap;
import java.util.List;

/** The objects that accounts pin, by identity. Each is paid for once, from its first pin to its last. Guarded by itself. */
final class SharedObjects {
    private final IdentityHashMap<Object, Entry> entries = new IdentityHashMap<>();

    static final class Entry {
        private final Object object;
        private final long bytes;
        private int pins;

        private Entry(Object object, long bytes) {
            this.object = object;
            this.bytes = bytes;
        }

        /** One pin's part of the cost. */
        long share() {
            return bytes / pins;
        }
    }

    /** Adds a pin to {@code held}, and returns the bytes that are newly held. */
    long pin(Object object, long bytes, List<Entry> held) {
        Entry entry = entries.computeIfAbsent(object, same -> new Entry(object, bytes));
        held.add(entry);
        return entry.pins++ == 0 ? entry.bytes : 0;
    }

    /** Empties {@code held}, and returns the bytes that nobody holds any longer. */
    long unpin(List<Entry> held) {
        long freed = 0;
        for (Entry entry : held) {
            if (--entry.pins == 0) {
                entries.remove(entry.object);
                freed += entry.bytes;
            }
        }
        held.clear();
        return freed;
    }
}
