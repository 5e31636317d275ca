package dev.gangway.core.admission;

/** One request that a source is working on. Two are never equal. */
final class Work {
    private static final double LONG_LIVED = 10;

    /** When the request was admitted, in seconds. */
    final double began;

    /** How many requests were at work then, with this one. */
    final int company;

    Work(double began, int company) {
        this.began = began;
        this.company = company;
    }

    /** Tells whether this has lasted so long, and so much longer than the {@code usual} seconds, that it is a download or a long poll. */
    boolean isLongLived(double usual, double now) {
        return now - began > Math.max(LONG_LIVED, 4 * usual);
    }
}
