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

    public static Problem warning(Place place, String cause, String remedy) {
        return new Problem(Severity.WARNING, place, cause, remedy);
    }

    public boolean isError() {
        return severity == Severity.ERROR;
    }

    @Override
    public String toString() {
        return place + ": " + (isError() ? "" : "warning: ") + cause + "; " + remedy;
    }
}
