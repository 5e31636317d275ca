package dev.gangway.pgi.load;

import java.time.Duration;

/** Counts timeouts in a row. Once it is open it lets one probe through at a time, with a rest after each that fails. */
final class Circuit {
    private static final long FIRST_REST = Duration.ofSeconds(1).toNanos();
    private static final long LONGEST_REST = Duration.ofSeconds(4).toNanos();

    private final int threshold;
    private int timeouts;
    private long lastTimeout;
    private long rest;
    private boolean probing;

    Circuit(int threshold) {
        this.threshold = threshold;
    }

    boolean isOpen() {
        return timeouts >= threshold;
    }

    boolean hasTimeouts() {
        return timeouts > 0;
    }

    long lastTimeout() {
        return lastTimeout;
    }

    boolean mayProbe(long now) {
        return !probing && now - lastTimeout >= rest;
    }

    void setProbing(boolean underWay) {
        probing = underWay;
    }

    /** Notes a timeout, and tells whether that has opened it. */
    boolean timedOut(long now, boolean probe) {
        if (isOpen()) {
            if (probe) {
                lastTimeout = now;
                rest = Math.min(LONGEST_REST, Math.max(FIRST_REST, 2 * rest));
            }
            return false;
        }
        timeouts++;
        lastTimeout = now;
        return isOpen();
    }

    /** Has the first probe wait too. */
    void restFirst() {
        rest = FIRST_REST;
    }
}
