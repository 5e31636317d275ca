package dev.gangway.core.deploy;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;

/** Why a jar cannot be deployed. */
final class BadJar extends Exception {
    private static final long serialVersionUID = 1;

    private final String fault;
    private final String remedy;
    private final boolean passing;

    BadJar(String fault, String remedy) {
        this(fault, remedy, false);
    }

    private BadJar(String fault, String remedy, boolean passing) {
        super(fault + "; " + remedy, null, false, false);
        this.passing = passing;
        this.fault = fault;
        this.remedy = remedy;
    }

    /** A fault that the coming or going of another jar, or an edit to the settings, may cure. */
    static BadJar forNow(String fault, String remedy) {
        return new BadJar(fault, remedy, true);
    }

    boolean isPassing() {
        return passing;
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
