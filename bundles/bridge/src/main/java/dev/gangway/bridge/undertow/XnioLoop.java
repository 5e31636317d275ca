package dev.gangway.bridge.undertow;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.internal.io.ConnectingLoop;
import dev.gangway.internal.io.LoopSocket;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.xnio.XnioExecutor;
import org.xnio.XnioIoThread;

/** One of XNIO's I/O threads as a {@link Loop}, so that a request stays on the thread that read it. */
final class XnioLoop implements ConnectingLoop {
    /** Where this loop's connections gather what they read and write. Only its thread uses it, and never across calls. */
    final ByteBuffer scratch = ByteBuffer.allocateDirect(128 * 1024);

    private final XnioIoThread thread;

    private @Nullable ByteBuffer outboundScratch;

    XnioLoop(XnioIoThread thread) {
        this.thread = thread;
    }

    @Override
    public boolean isCurrent() {
        return Thread.currentThread() == thread;
    }

    @Override
    public void execute(Runnable task) {
        thread.execute(task);
    }

    @Override
    public Subscription after(Duration delay, Runnable task) {
        long millis = Math.max(1, delay.plusNanos(999_999).toMillis());
        XnioExecutor.Key timer = thread.executeAfter(task, millis, TimeUnit.MILLISECONDS);
        return timer::remove;
    }

    /** XNIO has no Unix sockets. */
    @Override
    public boolean canConnectTo(SocketAddress address) {
        return address instanceof InetSocketAddress;
    }

    @Override
    public CompletableFuture<LoopSocket> connect(SocketAddress address) {
        return XnioSocket.connect(this, thread, address);
    }

    /** Returns the buffer for this loop's connections to back ends. They may be used while Undertow is writing from {@link #scratch}. */
    ByteBuffer outboundScratch() {
        if (outboundScratch == null) {
            outboundScratch = ByteBuffer.allocateDirect(64 * 1024);
        }
        return outboundScratch;
    }
}
