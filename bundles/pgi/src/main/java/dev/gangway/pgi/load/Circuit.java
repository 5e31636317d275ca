package dev.gangway.pgi.load;

import java.time.Duration;

/**
 * One circuit of a {@link CircuitBreaker}. It opens after a number of consecutive timeouts. While it is open it lets
 * one trial call (a probe) through at a time, and pauses after each probe that times out.
 */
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

    /** Records a timeout, and tells whether that opened the circuit. */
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

    /** Puts a pause before the first probe too. Otherwise that probe may start as soon as the circuit opens. */
    void restFirst() {
        rest = FIRST_REST;
    }
}
