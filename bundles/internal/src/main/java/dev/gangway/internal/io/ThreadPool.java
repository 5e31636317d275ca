package dev.gangway.internal.io;

import java.time.Duration;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bounded pool that goes on working when no thread can be started, as when the process table is full. It starts one
 * thread at once and keeps it. The others come when they can, and go when they are idle.
 */
public final class ThreadPool extends ThreadPoolExecutor {
    private static final Logger LOG = LoggerFactory.getLogger(ThreadPool.class);

    private final Tasks tasks;
    private final Growth growth;

    ThreadPool(String name, int threads, int queue) {
        this(threads, new Tasks(queue), new Growth(Threads.named(name)));
    }

    private ThreadPool(int threads, Tasks tasks, Growth growth) {
        super(threads, threads, 30, TimeUnit.SECONDS, tasks, growth);
        this.tasks = tasks;
        this.growth = growth;
        allowCoreThreadTimeOut(true);
        try {
            prestartCoreThread();
        } catch (OutOfMemoryError noThread) {
            growth.pause();
        }
    }

    /** It also rejects a task if the pool has no thread and can start none. What a task throws is logged. */
    @Override
    public void execute(Runnable task) {
        Runnable guarded = () -> {
            try {
                task.run();
            } catch (RuntimeException | Error e) {
                // Else the thread would end, and there might be no other.
                LOG.error("a task failed", e);
            }
        };
        if (growth.isPaused() && getPoolSize() == 0) {
            growth.resume();
        }
        try {
            super.execute(guarded);
        } catch (OutOfMemoryError noThread) {
            growth.pause();
            if (getPoolSize() == 0) {
                remove(guarded);
                throw new RejectedExecutionException("no thread can be started; raise ulimit -u or TasksMax");
            }
            super.execute(guarded);
        }
    }

    /** Lets every thread go as soon as it is idle. The pool still takes tasks. */
    public void retire() {
        tasks.keepsOne = false;
        setKeepAliveTime(1, TimeUnit.MILLISECONDS);
    }

    /** The queue, on which the first thread to ask waits with no time limit. */
    @SuppressWarnings("serial") // It is never serialised.
    private static final class Tasks extends LinkedBlockingQueue<Runnable> {
        private final AtomicReference<@Nullable Thread> kept = new AtomicReference<>();
        private volatile boolean keepsOne = true;

        Tasks(int capacity) {
            super(capacity);
        }

        @Override
        public @Nullable Runnable poll(long timeout, TimeUnit unit) throws InterruptedException {
            Thread self = Thread.currentThread();
            boolean stays = keepsOne && (self.equals(kept.get()) || kept.compareAndSet(null, self));
            return stays ? take() : super.poll(timeout, unit);
        }
    }

    /** Makes no thread for a while after one has failed to start, whereupon the pool queues its tasks instead. */
    private static final class Growth implements ThreadFactory {
        private static final Duration PAUSE = Duration.ofSeconds(1);

        private final ThreadFactory threads;
        private volatile long resumesAt = System.nanoTime();

        Growth(ThreadFactory threads) {
            this.threads = threads;
        }

        void pause() {
            resumesAt = System.nanoTime() + PAUSE.toNanos();
        }

        void resume() {
            resumesAt = System.nanoTime();
        }

        boolean isPaused() {
            return System.nanoTime() - resumesAt < 0;
        }

        @Override
        public @Nullable Thread newThread(Runnable worker) {
            return isPaused() ? null : threads.newThread(worker);
        }
    }
}
