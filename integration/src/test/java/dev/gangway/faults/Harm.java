package dev.gangway.faults;

/** The worst that a fault may do to visitors who have nothing to do with it. No fault excuses a wrong answer. */
enum Harm {
    /** Every response is whole and right. */
    NONE,
    /** A fallback, or 502, 503 or 504. */
    REFUSALS,
    /** Those, or a connection that is refused or visibly cut. */
    CUTS
}
