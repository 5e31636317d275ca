package dev.gangway.pgi.load;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import java.time.Duration;

/**
 * The timeout of one run. A run that is still queued expires at its deadline. A run that started late may go on past
 * the deadline, by at most one timeout, so that a healthy worker is not killed for time that the run spent in a queue.
 */
public final class RunTimer {
    private final Loop loop;
    private final long timeout;
    private final long deadline;
    private final Runnable onExpiry;
    private Subscription alarm = () -> {};
    private boolean atDeadline;
    private boolean paused;
    private boolean everPaused;
    private boolean stopped;

    /**
     * Makes a timer that starts at the first {@link #resume}. {@code deadline} is a {@link Loop#nanoTime}, and {@code
     * onExpiry} runs on {@code loop}.
     */
    public RunTimer(Loop loop, Duration timeout, long deadline, Runnable onExpiry) {
        this.loop = loop;
        this.timeout = timeout.toNanos();
        this.deadline = deadline;
        this.onExpiry = onExpiry;
    }

    /** Tells whether the run is waiting in a queue, or was when it ended. Call this on the run's loop. */
    public boolean isPaused() {
        return paused;
    }

    /** Tells whether the run has ever waited in a queue. Call this on the run's loop. */
    public boolean hasPaused() {
        return everPaused;
    }

    void pause() {
        loop.run(() -> set(true, 0));
    }

    /**
     * Records that the run is working, and gives it at least {@code allowance} nanoseconds even if that passes its
     * deadline.
     */
    public void resume(long allowance) {
        loop.run(() -> set(false, Math.min(allowance, timeout)));
    }

    /** Cancels the timer. Call this on the run's loop. */
    public void stop() {
        stopped = true;
        alarm.close();
    }

    /**
     * Sets the alarm for the deadline or for {@code atLeast} nanoseconds from now, whichever is later. An alarm that is
     * already set for the deadline is kept, which is the usual case.
     */
    private void set(boolean waits, long atLeast) {
        if (stopped) {
            return;
        }
        paused = waits;
        everPaused |= waits;
        long left = deadline - loop.nanoTime();
        boolean wasAtDeadline = atDeadline;
        atDeadline = left >= atLeast;
        if (!atDeadline || !wasAtDeadline) {
            alarm.close();
            alarm = loop.after(Duration.ofNanos(Math.max(left, atLeast)), onExpiry);
        }
    }
}
