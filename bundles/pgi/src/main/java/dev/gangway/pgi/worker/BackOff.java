package dev.gangway.pgi.worker;

import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import java.time.Duration;
import java.util.Optional;
import java.util.function.LongSupplier;

/** Delays the restart of a porthole whose processes keep dying, so that it is not started in a tight loop. */
final class BackOff {
    private static final int TOLERATED = 4;
    private static final Duration FIRST = Duration.ofMillis(100);
    private static final Duration LONGEST = Duration.ofSeconds(5);

    private final LongSupplier clock;
    private volatile int deaths;
    private long until;
    private String cause = "";

    BackOff(LongSupplier clock) {
        this.clock = clock;
    }

    /**
     * Records a process that ended without ever answering. Deaths during a delay are ignored, so processes that die
     * together count once.
     */
    synchronized void died(String why) {
        if (refusal().isPresent()) {
            return;
        }
        int count = deaths + 1;
        deaths = count;
        cause = why;
        int doublings = Math.min(Math.max(0, count - TOLERATED - 1), 16);
        until = clock.getAsLong() + Math.min(FIRST.toNanos() << doublings, LONGEST.toNanos());
    }

    void succeeded() {
        if (deaths > 0) {
            synchronized (this) {
                deaths = 0;
            }
        }
    }

    /** Returns the failure to report if no process may be started yet. */
    synchronized Optional<Failure> refusal() {
        long left = until - clock.getAsLong();
        if (deaths <= TOLERATED || left <= 0) {
            return Optional.empty();
        }
        String wait = Times.format(Duration.ofNanos(left).plusMillis(1));
        return Optional.of(
                new Failure(502, "it keeps dying, so it is not started again for " + wait + "; last time " + cause));
    }
}
