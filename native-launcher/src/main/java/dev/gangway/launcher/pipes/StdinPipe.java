package dev.gangway.launcher.pipes;

import static dev.gangway.launcher.linux.Libc.EPOLLET;
import static dev.gangway.launcher.linux.Libc.EPOLLOUT;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Subscription;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Our end of a child's stdin. A write is tried at once, on the caller's thread. Most children are sent nothing, or less
 * than a pipe holds, so the pipe is set up for waiting only when it has to be.
 */
final class StdinPipe {
    private final Descriptor pipe;
    private final Poller poller;
    private boolean blocking = true;
    private @Nullable Subscription watch;
    private @Nullable Write waiting;

    private record Write(ByteBuffer bytes, CompletableFuture<Void> done) {}

    StdinPipe(Descriptor pipe, Poller poller) {
        this.pipe = pipe;
        this.poller = poller;
    }

    synchronized CompletableFuture<Void> write(ByteBuffer bytes) {
        if (!pipe.isOpen()) {
            return failedFuture(closed());
        }
        if (waiting != null) {
            throw new IllegalStateException("a write is outstanding");
        }
        try {
            if (blocking) {
                pipe.stopBlocking();
                blocking = false;
            }
            ByteBuffer rest = bytes.duplicate();
            if (push(rest)) {
                return Futures.done();
            }
            if (watch == null) {
                watch = poller.epoll().watch(pipe, EPOLLOUT | EPOLLET, events -> resume());
            }
            waiting = new Write(rest, new CompletableFuture<>());
            return waiting.done();
        } catch (Errno e) {
            return failedFuture(e);
        }
    }

    /** Returns whether the pipe took everything. The JVM ignores SIGPIPE, so a closed pipe is only an error. */
    private boolean push(ByteBuffer bytes) throws Errno {
        while (bytes.hasRemaining()) {
            if (pipe.write(bytes) == Descriptor.NOT_NOW) {
                return false;
            }
        }
        return true;
    }

    private void resume() {
        Write write;
        synchronized (this) {
            write = waiting;
            try {
                if (write == null || !push(write.bytes())) {
                    return;
                }
                waiting = null;
            } catch (Errno e) {
                write = null;
            }
        }
        if (write == null) {
            close();
        } else {
            write.done().complete(null);
        }
    }

    void close() {
        Write write;
        synchronized (this) {
            if (watch != null) {
                watch.close();
            }
            pipe.close();
            write = waiting;
            waiting = null;
        }
        if (write != null) {
            write.done().completeExceptionally(closed());
        }
    }

    private static IOException closed() {
        return new IOException("its stdin is closed");
    }
}
