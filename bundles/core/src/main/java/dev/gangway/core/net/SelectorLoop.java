package dev.gangway.core.net;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.internal.io.ConnectingLoop;
import dev.gangway.internal.io.LoopSocket;
import dev.gangway.internal.io.SelectingLoop;
import dev.gangway.internal.io.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@link Loop} on a JDK selector. A key's attachment is the {@link Runnable} to call when its channel is ready. */
final class SelectorLoop implements SelectingLoop, ConnectingLoop {
    private static final Logger LOG = LoggerFactory.getLogger(SelectorLoop.class);
    private static final ThreadFactory THREADS = Threads.named("loop");

    /** Where this loop's connections read and write. Only its thread uses it, and never across calls. */
    final ByteBuffer scratch = ByteBuffer.allocateDirect(256 * 1024);

    private final Selector selector;
    private final Thread thread = THREADS.newThread(this::turn);
    /** Bounded by the connections: each has only a few tasks outstanding. */
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

    private final Timers timers = new Timers();
    private final AtomicBoolean sleeping = new AtomicBoolean();
    private volatile boolean stopped;

    SelectorLoop() {
        try {
            selector = Selector.open();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        thread.start();
    }

    @Override
    public boolean isCurrent() {
        return Thread.currentThread() == thread;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        wake();
    }

    @Override
    public Subscription after(Duration delay, Runnable task) {
        Subscription timer = timers.add(System.nanoTime() + delay.toNanos(), task);
        wake();
        return timer;
    }

    @Override
    public void watch(SelectableChannel channel, Runnable onReadable) throws ClosedChannelException {
        register(channel, SelectionKey.OP_READ, onReadable);
        wake();
    }

    @Override
    public boolean canConnectTo(SocketAddress address) {
        return true;
    }

    @Override
    public CompletableFuture<LoopSocket> connect(SocketAddress address) {
        return SelectorSocket.connect(this, address);
    }

    SelectionKey register(SelectableChannel channel, int interest, Runnable onReady) throws ClosedChannelException {
        return channel.register(selector, interest, onReady);
    }

    /** Java really closes a registered channel only at the next select. For a task on this loop. */
    void finishClosing() throws IOException {
        selector.selectNow(stillReadyNextTurn -> {});
    }

    void stop() {
        stopped = true;
        selector.wakeup();
    }

    private void wake() {
        if (!isCurrent() && sleeping.compareAndSet(true, false)) {
            selector.wakeup();
        }
    }

    private void turn() {
        Consumer<SelectionKey> onReady = key -> {
            sleeping.set(false);
            guard((Runnable) key.attachment());
        };
        try (selector) {
            while (!stopped) {
                // Set before looking for work: whoever adds some after the look will see it, and wake the selector.
                sleeping.set(true);
                long wait = tasks.isEmpty() ? timers.millisToNext(System.nanoTime()) : 0;
                if (wait == 0) {
                    selector.selectNow(onReady);
                } else {
                    selector.select(onReady, wait);
                }
                sleeping.set(false);
                runWhatIsDue();
            }
        } catch (IOException e) {
            LOG.error("an event loop has failed", e);
        }
    }

    /** A task that is added meanwhile waits for the next turn, so one that keeps adding itself keeps no socket waiting. */
    private void runWhatIsDue() {
        for (int left = tasks.size(); left > 0; left--) {
            guard(tasks.remove());
        }
        Runnable task;
        long now = System.nanoTime();
        while ((task = timers.takeDue(now)) != null) {
            guard(task);
        }
    }

    private static void guard(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | Error e) {
            LOG.error("a task failed on an event loop", e);
        }
    }
}
