package dev.gangway.launcher.warm;

import dev.gangway.api.process.WarmAllowance;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Something that a program does as it loads, and that each request has to do for itself.
 *
 * @param deed what the program does, such as "reads stdin"
 * @param allowance the word of {@code warm.allow} that would permit it, if there is one
 */
record Objection(String deed, Optional<WarmAllowance> allowance) {
    static Objection to(String deed) {
        return new Objection(deed, Optional.empty());
    }

    static Objection toUseOf(WarmAllowance wanted) {
        String deed =
                switch (wanted) {
                    case CLOCK -> "reads the clock";
                    case RANDOM -> "uses random numbers";
                    case PID -> "asks for its process id";
                };
        return new Objection(deed, Optional.of(wanted));
    }

    /** Reads what a trial says of itself: a word of {@code warm.allow}, or else a deed. */
    static Objection reported(String text) {
        return Stream.of(WarmAllowance.values())
                .filter(allowance -> allowance.toString().equals(text))
                .findFirst()
                .map(Objection::toUseOf)
                .orElseGet(() -> to(text));
    }

    String remedy() {
        return "to warm the rest, do that after its modules are loaded"
                + allowance
                        .map(word -> ", or add \"" + word + "\" to warm.allow if all requests may share what it gets")
                        .orElse("");
    }
}
