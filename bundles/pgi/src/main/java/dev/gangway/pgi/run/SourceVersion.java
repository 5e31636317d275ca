package dev.gangway.pgi.run;

import dev.gangway.api.text.Key;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One version of a porthole or a route. It is part of every cache key, so two versions never share an entry. */
public record SourceVersion(Key source, long serial) {
    private static final AtomicLong SERIALS = new AtomicLong();

    /** Returns a version that differs from every earlier one. */
    public static SourceVersion next(Key source) {
        return new SourceVersion(source, SERIALS.incrementAndGet());
    }

    // A record's generated methods are slower, and a version is compared for every include. The serial alone tells
    // versions apart.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SourceVersion that && serial == that.serial;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(serial);
    }
}
