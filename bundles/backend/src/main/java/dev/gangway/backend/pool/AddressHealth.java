package dev.gangway.backend.pool;

import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;

/** How one address has fared. Any thread may use it. */
public final class AddressHealth {
    /** How long an address that has failed is passed over, if there are others. */
    public static final Duration REST = Duration.ofSeconds(5);

    /** How long it is remembered that the address has closed a kept connection early. */
    private static final Duration DISTRUST = Duration.ofMinutes(10);

    private final LongAdder requests = new LongAdder();
    private final LongAdder failures = new LongAdder();
    private volatile boolean failing;
    private volatile long restsUntil;
    private volatile long distrustedUntil = System.nanoTime();

    public void countRequest() {
        requests.increment();
    }

    void countFailure() {
        failures.increment();
    }

    /** Counts a failure, and rests the address. Tells whether it had been well. */
    public boolean fail() {
        countFailure();
        boolean wasWell = !failing;
        restsUntil = System.nanoTime() + REST.toNanos();
        failing = true;
        return wasWell;
    }

    /** Ends any rest. Tells whether the address had been failing. */
    public boolean succeed() {
        if (!failing) {
            return false;
        }
        failing = false;
        return true;
    }

    void noteEarlyClose() {
        distrustedUntil = System.nanoTime() + DISTRUST.toNanos();
    }

    boolean closesEarly() {
        return System.nanoTime() - distrustedUntil < 0;
    }

    public boolean isResting() {
        return failing && System.nanoTime() - restsUntil < 0;
    }

    public long requests() {
        return requests.sum();
    }

    public long failures() {
        return failures.sum();
    }
}
