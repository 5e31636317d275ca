package dev.gangway.pgi.cache;

import dev.gangway.api.text.Key;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One version of a porthole and its pipes. The products of two versions are never mistaken for one another. */
public record PortholeVersion(Key porthole, long serial) {
    private static final AtomicLong SERIALS = new AtomicLong();

    /** One that there has never been. */
    public static PortholeVersion next(Key porthole) {
        return new PortholeVersion(porthole, SERIALS.incrementAndGet());
    }

    // As in Key: one is compared for every include. The serial alone tells versions apart.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PortholeVersion that && serial == that.serial;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(serial);
    }
}
