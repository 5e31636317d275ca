package dev.gangway.pgi.portlet;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.Failure;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Passes a response's body from a portlet's thread, which may block, to an event loop, which may not. The writer blocks
 * until the reader asks for a piece.
 */
final class BlockingBodyPipe {
    private @Nullable CompletableFuture<ByteBuffer> asked;
    private @Nullable Failure failure;
    private boolean ended;

    /**
     * Blocks until the reader takes the piece. The wait is bounded by the reader's timeout, since a reader that gives
     * up calls {@link #fail}.
     */
    void put(ByteBuffer piece) throws IOException {
        CompletableFuture<ByteBuffer> reader;
        synchronized (this) {
            try {
                while (asked == null && failure == null) {
                    wait();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("the run is over");
            }
            if (failure != null) {
                throw new IOException(failure.getMessage());
            }
            reader = requireNonNull(takeReader());
        }
        reader.complete(piece);
    }

    void end() {
        CompletableFuture<ByteBuffer> reader;
        synchronized (this) {
            ended = true;
            reader = takeReader();
        }
        if (reader != null) {
            reader.complete(Body.end());
        }
    }

    /** Fails both ends of the pipe. If the writer has already finished, this does nothing and returns false. */
    boolean fail(Failure cause) {
        CompletableFuture<ByteBuffer> reader;
        synchronized (this) {
            if (ended) {
                return false;
            }
            failure = requireNonNullElse(failure, cause);
            reader = takeReader();
            notifyAll();
        }
        if (reader != null) {
            reader.completeExceptionally(cause);
        }
        return true;
    }

    Body asBody(long length) {
        return new Body() {
            @Override
            public long length() {
                return length;
            }

            @Override
            public CompletableFuture<ByteBuffer> read() {
                return ask();
            }

            @Override
            public void close() {
                fail(new Failure(502, "its output is no longer wanted"));
            }
        };
    }

    private synchronized CompletableFuture<ByteBuffer> ask() {
        if (failure != null) {
            return failedFuture(failure);
        } else if (ended) {
            return completedFuture(Body.end());
        }
        asked = new CompletableFuture<>();
        notifyAll();
        return asked;
    }

    private @Nullable CompletableFuture<ByteBuffer> takeReader() {
        CompletableFuture<ByteBuffer> reader = asked;
        asked = null;
        return reader;
    }
}
