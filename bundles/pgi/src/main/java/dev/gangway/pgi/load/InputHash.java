package dev.gangway.pgi.load;

import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/**
 * A 64-bit hash of a call's input, by which the circuit breaker tells inputs apart. The seed is secret, so a visitor
 * cannot craft an input that collides with another.
 */
public final class InputHash {
    private static final long SEED = new SecureRandom().nextLong();

    /** An odd constant with well-mixed bits: 2^64 over the golden ratio. */
    private static final long MIX = 0x9e3779b97f4a7c15L;

    private long hash = SEED;

    public InputHash add(@Nullable String text) {
        int length = text == null ? 0 : text.length();
        for (int i = 0; text != null && i < length; i++) {
            mix(text.charAt(i));
        }
        mix(~length);
        return this;
    }

    public long value() {
        return hash;
    }

    private void mix(long word) {
        hash = (hash ^ word) * MIX;
        hash ^= hash >>> 32;
    }
}
