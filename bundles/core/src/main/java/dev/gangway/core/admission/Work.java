package dev.gangway.core.admission;

/** One request that a source is working on. Two are never equal. */
final class Work {
    /** When the request was admitted, in seconds. */
    final double began;

    /** How many requests were at work then, with this one. */
    final int company;

    Work(double began, int company) {
        this.began = began;
        this.company = company;
    }
}
