package dev.gangway.backend.pool;

import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;

/** How one address has fared. Any thread may use it. */
public final class AddressHealth {
    /** How long an address that has failed is passed over, if there are others. */
    public static final Duration REST = Duration.ofSeconds(5);

    /** How long it is remembered that the address has closed a kept connection early. */
    private static final Duration DISTRUST = Duration.ofMinutes(10);

    private final LongSupplier clock;
    private final LongAdder requests = new LongAdder();
    private final LongAdder failures = new LongAdder();
    private volatile boolean failing;
    private volatile long restsUntil;
    private volatile long distrustedUntil;

    /** {@code clock} is in nanoseconds. */
    AddressHealth(LongSupplier clock) {
        this.clock = clock;
        this.distrustedUntil = clock.getAsLong();
    }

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
        restsUntil = clock.getAsLong() + REST.toNanos();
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
        distrustedUntil = clock.getAsLong() + DISTRUST.toNanos();
    }

    boolean closesEarly() {
        return clock.getAsLong() - distrustedUntil < 0;
    }

    public boolean isResting() {
        return failing && clock.getAsLong() - restsUntil < 0;
    }

    public long requests() {
        return requests.sum();
    }

    public long failures() {
        return failures.sum();
    }
}
