package dev.gangway.api.site;

/** Something wrong with a site: where, why, and what to do about it. */
public record Problem(Severity severity, Place place, String cause, String remedy) {
    /** Only an error stops anything. */
    public enum Severity {
        WARNING,
        ERROR
    }

    public static Problem error(Place place, String cause, String remedy) {
        return new Problem(Severity.ERROR, place, cause, remedy);
    }

    /** An error from a message of the form "cause; remedy". */
    public static Problem error(Place place, String message) {
        return of(Severity.ERROR, place, message);
    }

    public static Problem warning(Place place, String cause, String remedy) {
        return new Problem(Severity.WARNING, place, cause, remedy);
    }

    /** A warning from a message of the form "cause; remedy". */
    public static Problem warning(Place place, String message) {
        return of(Severity.WARNING, place, message);
    }

    private static Problem of(Severity severity, Place place, String message) {
        int last = message.lastIndexOf("; ");
        return new Problem(severity, place, message.substring(0, last), message.substring(last + 2));
    }

    public boolean isError() {
        return severity == Severity.ERROR;
    }

    @Override
    public String toString() {
        return place + ": " + (isError() ? "" : "warning: ") + cause + "; " + remedy;
    }
}
