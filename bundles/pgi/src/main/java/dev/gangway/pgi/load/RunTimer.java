package dev.gangway.pgi.load;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import java.time.Duration;

/**
 * Says when a run's time is up. In a queue, that is at its deadline. At work it may be up to one timeout later: a run that
 * started late is given as long as runs usually take, so that no worker is killed for time that was spent in a queue.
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

    /** {@code deadline} is by {@link Loop#nanoTime}. {@code onExpiry} runs on {@code loop}. It begins with {@link #resume}. */
    public RunTimer(Loop loop, Duration timeout, long deadline, Runnable onExpiry) {
        this.loop = loop;
        this.timeout = timeout.toNanos();
        this.deadline = deadline;
        this.onExpiry = onExpiry;
    }

    long deadline() {
        return deadline;
    }

    /** Whether the run is waiting for its turn, or was when it ended. Ask on the loop. */
    public boolean isPaused() {
        return paused;
    }

    /** Whether the run has had to wait at all. Ask on the loop. */
    public boolean hasPaused() {
        return everPaused;
    }

    void pause() {
        loop.run(() -> set(true, 0));
    }

    /** The run is at work, and is to have {@code allowance} nanoseconds even if that takes it past its deadline. */
    public void resume(long allowance) {
        loop.run(() -> set(false, Math.min(allowance, timeout)));
    }

    /** Call it on the loop. */
    public void stop() {
        stopped = true;
        alarm.close();
    }

    /** The deadline seldom gives way to the allowance, so a run that passes through queues usually keeps its first alarm. */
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
