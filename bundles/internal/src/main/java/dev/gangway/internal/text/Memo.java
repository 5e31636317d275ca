package dev.gangway.internal.text;

import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what a pure function has lately made of short names. It has a fixed number of places, and a name displaces whichever had
 * its place before, so it is charged to no one. Any thread may use this class.
 */
public final class Memo<K> {
    private static final int PLACES = 1024;
    private static final int LONGEST = 40;

    private final AtomicReferenceArray<@Nullable Entry<K>> entries = new AtomicReferenceArray<>(PLACES);
    private final Function<K, String> function;
    private final ToIntFunction<K> length;

    private record Entry<K>(K name, String result) {}

    public Memo(Function<K, String> function, ToIntFunction<K> length) {
        this.function = function;
        this.length = length;
    }

    public String get(K name) {
        int hash = name.hashCode();
        int place = (hash ^ (hash >>> 16)) & (PLACES - 1);
        Entry<K> known = entries.get(place);
        if (known != null && known.name().equals(name)) {
            return known.result();
        }
        String result = function.apply(name);
        if (length.applyAsInt(name) <= LONGEST) {
            entries.lazySet(place, new Entry<>(name, result));
        }
        return result;
    }
}
