package dev.gangway.launcher.pipes;

import dev.gangway.api.io.Subscription;
import dev.gangway.internal.io.Threads;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The pipes that background jobs still hold after their program has exited. They are kept open and read, since a job
 * that writes to a closed pipe dies of SIGPIPE. A job has no process slot, so their number is bounded here.
 */
public final class JobPipes {
    public static final int MOST = 256;

    /** A job that has written this much for nobody is running wild, and its pipe is closed. */
    static final long MOST_DROPPED = 64L << 20;

    private final Set<Runnable> held = new LinkedHashSet<>();
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, Threads.named("jobs"));

    JobPipes() {
        timer.setRemoveOnCancelPolicy(true);
        // Later the process table may be full.
        timer.prestartCoreThread();
    }

    void close() {
        timer.shutdown();
    }

    /** Counts a pipe until the result is closed. If it becomes the oldest of too many, {@code evict} must close it. */
    synchronized Subscription hold(Runnable evict) {
        if (held.size() == MOST) {
            Runnable oldest = held.iterator().next();
            held.remove(oldest);
            // Not on this thread, which has another pipe's lock.
            timer.execute(oldest);
        }
        held.add(evict);
        return () -> forget(evict);
    }

    private synchronized void forget(Runnable evict) {
        held.remove(evict);
    }

    Subscription after(long nanos, Runnable task) {
        Future<?> pending = timer.schedule(task, nanos, TimeUnit.NANOSECONDS);
        return () -> pending.cancel(false);
    }

    /** The line for the log when a job's {@code stream} is closed under it. */
    public static String closing(String stream, boolean evicted) {
        return "[the " + stream + " of a background job was closed: "
                + (evicted ? "jobs hold over " + MOST + " pipes" : "it floods it") + "; redirect it]";
    }
}
