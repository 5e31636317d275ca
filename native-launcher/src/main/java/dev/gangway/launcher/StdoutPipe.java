package dev.gangway.launcher;

import static dev.gangway.launcher.Libc.EPOLLET;
import static dev.gangway.launcher.Libc.EPOLLHUP;
import static dev.gangway.launcher.Libc.EPOLLIN;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Subscription;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Our end of a child's stdout. It is registered once, edge-triggered, and read only when somebody asks, so a full pipe
 * is the back-pressure. A read that would find nothing is not made: an answer costs one system call here.
 */
final class StdoutPipe implements Body {
    private final Descriptor pipe;
    private Subscription watch = () -> {};

    /** Whether the pipe may hold something. If not, an edge will come when it does. */
    private boolean readable;

    private boolean hungUp;
    private boolean closed;

    /** How much is still to be read. It is bounded when the child exits: what comes after is a background job's. */
    private long left = Long.MAX_VALUE;

    private @Nullable CompletableFuture<ByteBuffer> waiting;

    /** What {@link #isReady} found. */
    private @Nullable CompletableFuture<ByteBuffer> ahead;

    StdoutPipe(Descriptor pipe) {
        this.pipe = pipe;
    }

    synchronized void watch(Poller poller) throws Errno {
        pipe.stopBlocking();
        watch = poller.watch(pipe, EPOLLIN | EPOLLET, this::onEdge);
    }

    @Override
    public long length() {
        return UNKNOWN;
    }

    @Override
    public synchronized CompletableFuture<ByteBuffer> read() {
        if (waiting != null) {
            throw new IllegalStateException("a read is outstanding");
        }
        CompletableFuture<ByteBuffer> piece = take();
        if (piece == null) {
            piece = new CompletableFuture<>();
            waiting = piece;
        }
        return piece;
    }

    /** Asks the pipe itself, since its edge may not have been seen yet. */
    synchronized boolean isReady() {
        if (waiting == null) {
            readable = true;
            ahead = take();
        }
        return ahead != null;
    }

    private void onEdge(int events) {
        synchronized (this) {
            readable = true;
            hungUp |= (events & EPOLLHUP) != 0;
        }
        wake();
    }

    void onExit() {
        synchronized (this) {
            readable = true;
            if (pipe.isOpen()) {
                left = pipe.available();
            }
        }
        wake();
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            ahead = null;
            release();
        }
        wake();
    }

    /** Answers a waiting read if it can be answered, outside the lock. */
    private void wake() {
        CompletableFuture<ByteBuffer> reader;
        CompletableFuture<ByteBuffer> piece;
        synchronized (this) {
            reader = waiting;
            piece = reader == null ? null : take();
            if (reader == null || piece == null) {
                return;
            }
            waiting = null;
        }
        piece.handle(
                (bytes, failure) -> failure == null ? reader.complete(bytes) : reader.completeExceptionally(failure));
    }

    /** The outcome of a read, or null if it has to wait. */
    private @Nullable CompletableFuture<ByteBuffer> take() {
        CompletableFuture<ByteBuffer> found = ahead;
        ahead = null;
        if (found != null) {
            return found;
        }
        if (closed) {
            return failedFuture(new IOException("its stdout is closed"));
        }
        try {
            return readable || left == 0 ? pull() : null;
        } catch (Errno e) {
            return failedFuture(e);
        }
    }

    private @Nullable CompletableFuture<ByteBuffer> pull() throws Errno {
        NativeBuffer scratch = NativeBuffer.own();
        int most = (int) Math.min(left, NativeBuffer.SIZE);
        int count = most == 0 ? 0 : pipe.read(scratch, most);
        // A short read has emptied the pipe. But no edge follows a hang-up, and the end is still to be read.
        readable = count == most || hungUp;
        if (count == Descriptor.NOT_NOW) {
            return null;
        }
        left = count == 0 ? 0 : left - count;
        if (left == 0) {
            release();
        }
        return completedFuture(ByteBuffer.wrap(scratch.copy(count)));
    }

    private void release() {
        watch.close();
        pipe.close();
    }
}
