package dev.gangway.internal.memory;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.ToIntFunction;

/**
 * Lets many holders share one instance of an immutable value. An interned value is charged to none of them, so only a few small ones
 * are interned at a time, and each is forgotten when its last holder has gone. Any thread may use this class.
 */
public final class Interner<T> {
    private static final int MOST_VALUES = 256;
    private static final int LARGEST = 1024;

    private final Map<T, WeakReference<T>> values = new WeakHashMap<>();
    private final ToIntFunction<T> size;

    /** {@code size} tells how many bytes of the heap a value takes. */
    public Interner(ToIntFunction<T> size) {
        this.size = size;
    }

    /** Returns the shared instance that equals {@code value}, or the value itself if there is none and no room for one. */
    public synchronized T intern(T value) {
        WeakReference<T> known = values.get(value);
        T shared = known == null ? null : known.get();
        if (shared != null) {
            return shared;
        } else if (values.size() < MOST_VALUES && size.applyAsInt(value) <= LARGEST) {
            values.put(value, new WeakReference<>(value));
        }
        return value;
    }

    /** Returns what the holder of {@code value} must be charged for it, which is nothing if it is the shared instance. */
    public synchronized int costOf(T value) {
        WeakReference<T> known = values.get(value);
        return known != null && known.refersTo(value) ? 0 : size.applyAsInt(value);
    }
}
