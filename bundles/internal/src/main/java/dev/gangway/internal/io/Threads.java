package dev.gangway.internal.io;

import dev.gangway.api.io.Subscription;
import java.security.AccessController;
import java.security.PrivilegedAction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.LoggerFactory;

/** Named daemon threads, and pools of them that are bounded and shrink when idle. */
public final class Threads {
    /**
     * How many event loops FastCGI and Gopher have: one for two processors. The front end and the programs need the
     * others, and a loop that is busy serves several connections each time it wakes.
     */
    public static final int LOOPS = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);

    private Threads() {}

    /** Threads called {@code gangway-NAME-N}. They keep no bundle's class loader alive but that of their task. */
    public static ThreadFactory named(String name) {
        AtomicInteger count = new AtomicInteger();
        return task -> {
            Thread thread = unattached(task, "gangway-" + name + "-" + count.incrementAndGet());
            thread.setDaemon(true);
            thread.setContextClassLoader(Threads.class.getClassLoader());
            return thread;
        };
    }

    /**
     * Before Java 24 a new thread keeps the class loader of all the code on its creator's stack, so a pool that stays
     * would keep whichever bundle had made it grow. A privileged block is the only way to cut that stack short.
     */
    @SuppressWarnings("removal") // Not reached on the Javas that may remove it.
    private static Thread unattached(Runnable task, String name) {
        PrivilegedAction<Thread> make = () -> new Thread(null, task, name, 0, false);
        return Runtime.version().feature() < 24 ? AccessController.doPrivileged(make) : make.run();
    }

    /** A pool that rejects a task when all its threads are busy and {@code queue} tasks are waiting. */
    public static ThreadPool pool(String name, int threads, int queue) {
        return new ThreadPool(name, threads, queue);
    }

    /** Whether {@code count} more threads could be started just now. Ask before work that cannot do without them. */
    public static boolean canStart(int count) {
        CompletableFuture<Void> counted = new CompletableFuture<>();
        ThreadFactory trials = named("trial");
        List<Thread> started = new ArrayList<>();
        try {
            while (started.size() < count) {
                Thread trial = trials.newThread(counted::join);
                trial.start();
                started.add(trial);
            }
            counted.complete(null);
            for (Thread trial : started) {
                trial.join();
            }
            return true;
        } catch (OutOfMemoryError noThread) {
            return false;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return true;
        } finally {
            counted.complete(null);
        }
    }

    /** Runs {@code chore} again and again on a thread of its own, {@code pause} apart. What it throws is logged. */
    public static Subscription every(Duration pause, String name, Runnable chore) {
        ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor(named(name));
        Runnable guarded = () -> {
            try {
                chore.run();
            } catch (RuntimeException | Error e) {
                LoggerFactory.getLogger(Threads.class).error("the {} chore failed", name, e);
            }
        };
        thread.scheduleWithFixedDelay(guarded, pause.toMillis(), pause.toMillis(), TimeUnit.MILLISECONDS);
        return thread::shutdown;
    }
}
