package dev.gangway.core.deploy;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Why a jar cannot be deployed. */
final class BadJar extends Exception {
    private static final long serialVersionUID = 1;

    private static final int MOST_NAMED = 5;

    private enum Kind {
        LASTING,
        PASSING,
        INCOMPLETE
    }

    private final String fault;
    private final String remedy;
    private final Kind kind;

    BadJar(String fault, String remedy) {
        this(fault, remedy, Kind.LASTING, null);
    }

    private BadJar(String fault, String remedy, Kind kind, @Nullable Throwable cause) {
        super(fault + "; " + remedy, cause, false, false);
        this.kind = kind;
        this.fault = fault;
        this.remedy = remedy;
    }

    /** A fault that the coming or going of another jar, or an edit to the settings, may cure. */
    static BadJar forNow(String fault, String remedy) {
        return new BadJar(fault, remedy, Kind.PASSING, null);
    }

    /** A passing fault with which the jar could run all the same, until it came to need what it lacks. */
    static BadJar incomplete(String fault, String remedy) {
        return new BadJar(fault, remedy, Kind.INCOMPLETE, null);
    }

    /** The same fault, with what the jar's code threw, whose stack trace goes to the log. */
    BadJar causedBy(Throwable thrown) {
        return new BadJar(fault, remedy, kind, thrown);
    }

    /** The same fault, for a message that is about another jar. */
    BadJar of(Jar jar) {
        return new BadJar(jar + " is refused: " + fault, remedy, kind, getCause());
    }

    boolean isPassing() {
        return kind != Kind.LASTING;
    }

    boolean isIncomplete() {
        return kind == Kind.INCOMPLETE;
    }

    /** Lists the first few of some names, and counts the rest. */
    static String firstOf(Collection<String> names) {
        String more = names.size() > MOST_NAMED ? " and " + (names.size() - MOST_NAMED) + " more" : "";
        return names.stream().limit(MOST_NAMED).collect(joining(", ")) + more;
    }

    String reason() {
        return fault + "; " + remedy;
    }

    Problem at(Place place) {
        return Problem.error(place, fault, remedy);
    }

    /** What was thrown, with the exception at the bottom of it, which is usually the one that matters. */
    static String describe(Throwable thrown) {
        Throwable root = thrown;
        for (int depth = 0; depth < 16 && root.getCause() != null; depth++) {
            root = root.getCause();
        }
        return root.equals(thrown) ? thrown.toString() : thrown.getMessage() + ": " + root;
    }
}
