package dev.gangway.api.site;

/** A setting that must never reach a log or a page by accident. */
public record Secret(String reveal) {
    @Override
    public String toString() {
        return "(secret)";
    }
}
