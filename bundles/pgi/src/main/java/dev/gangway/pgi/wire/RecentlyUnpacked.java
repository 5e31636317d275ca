package dev.gangway.pgi.wire;

import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What was last unpacked from a few packed objects, so that a popular entry of the cache is not unpacked for each hit. It holds 1.5 MiB at
 * most. Any thread may use it without a lock: a slot's record is immutable, and a lost write costs only another unpacking.
 */
public final class RecentlyUnpacked<P, U> {
    private static final int SLOTS = 256;
    private static final int LARGEST = 6 * 1024;

    private record Slot<P, U>(P packed, U unpacked) {}

    @SuppressWarnings("unchecked") // Java has no arrays of a generic type.
    private final @Nullable Slot<P, U>[] slots = (Slot<P, U>[]) new Slot<?, ?>[SLOTS];

    private final Function<P, U> unpack;
    private final ToIntFunction<U> size;

    /** {@code size} tells how many bytes of the heap an unpacked value takes. */
    public RecentlyUnpacked(Function<P, U> unpack, ToIntFunction<U> size) {
        this.unpack = unpack;
        this.size = size;
    }

    @SuppressWarnings("ReferenceEquality") // A slot belongs to one instance.
    public U get(P packed) {
        int index = System.identityHashCode(packed) & (SLOTS - 1);
        Slot<P, U> slot = slots[index];
        if (slot != null && slot.packed() == packed) {
            return slot.unpacked();
        }
        U unpacked = unpack.apply(packed);
        if (size.applyAsInt(unpacked) <= LARGEST) {
            slots[index] = new Slot<>(packed, unpacked);
        }
        return unpacked;
    }
}
