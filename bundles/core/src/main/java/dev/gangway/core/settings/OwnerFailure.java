package dev.gangway.core.settings;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import java.util.function.Supplier;
import org.osgi.framework.Bundle;

/** A bundle's code threw while it was looking at the settings. */
public final class OwnerFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private OwnerFailure(String message) {
        super(message, null, false, false);
    }

    /** Runs code of {@code owner}'s, and throws nothing but this. */
    public static <T> T guard(Bundle owner, Supplier<T> work) {
        try {
            return requireNonNull(work.get(), "it returned null");
        } catch (RuntimeException | Error e) {
            StackTraceElement[] stack = e.getStackTrace();
            throw new OwnerFailure("the bundle " + owner.getSymbolicName() + " failed on the settings (" + e
                    + (stack.length == 0 ? "" : " at " + stack[0]) + ")");
        }
    }

    public Problem problem() {
        return Problem.error(Settings.PLACE, String.valueOf(getMessage()), "correct its keys, or mend the bundle");
    }
}
