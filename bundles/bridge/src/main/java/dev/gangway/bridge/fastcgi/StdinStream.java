package dev.gangway.bridge.fastcgi;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.bridge.Exchange;
import dev.gangway.internal.fastcgi.Records;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A request's STDIN stream. It holds what one read of the connection brought, and no more. It is used on its loop. */
final class StdinStream {
    private static final int PIECE_BYTES = 64;

    private final Queue<ByteBuffer> pieces = new ArrayDeque<>(0);
    private final Loop loop;
    private final Runnable onTaken;
    private long size;
    private boolean ended;
    private boolean discarding;
    private @Nullable CompletableFuture<ByteBuffer> reader;

    /** {@code onTaken} is called when all that was held has been read or dropped. */
    StdinStream(Loop loop, Runnable onTaken) {
        this.loop = loop;
        this.onTaken = onTaken;
    }

    /** Takes the content of one record. An empty one ends the stream. */
    void add(ByteBuffer content) {
        size += content.remaining();
        ended = !content.hasRemaining();
        CompletableFuture<ByteBuffer> waiting = reader;
        reader = null;
        if (waiting != null) {
            waiting.complete(content);
        } else if (!ended && !discarding) {
            pieces.add(content);
        }
    }

    /** The bytes that it keeps alive. Its pieces lie in one read, and in a record that was put together from two. */
    long held() {
        return pieces.isEmpty() ? 0 : 2L * (Records.MOST_CONTENT + 1) + (long) PIECE_BYTES * pieces.size();
    }

    boolean hasEnded() {
        return ended;
    }

    /** Whether the connection should wait before it reads more. */
    boolean isFull() {
        return !ended && !pieces.isEmpty();
    }

    /** The stream as a body of the declared length. */
    Body body(long length) {
        if (length == 0 || (ended && size == 0 && length == Body.UNKNOWN)) {
            discard();
            return Bytes.empty();
        }
        return new Body() {
            @Override
            public long length() {
                return length;
            }

            @Override
            public CompletableFuture<ByteBuffer> read() {
                return next();
            }

            @Override
            public void close() {
                loop.run(StdinStream.this::discard);
            }
        };
    }

    /** Drops what is held and what is still to come. A reader fails. */
    void discard() {
        discarding = true;
        CompletableFuture<ByteBuffer> waiting = reader;
        reader = null;
        if (waiting != null) {
            waiting.completeExceptionally(Exchange.uploadCutShort());
        }
        if (!pieces.isEmpty()) {
            pieces.clear();
            onTaken.run();
        }
    }

    private CompletableFuture<ByteBuffer> next() {
        if (discarding) {
            return failedFuture(Exchange.uploadCutShort());
        }
        ByteBuffer piece = pieces.poll();
        if (piece == null && !ended) {
            reader = new CompletableFuture<>();
            return reader;
        }
        if (piece != null && pieces.isEmpty()) {
            onTaken.run();
        }
        return completedFuture(piece == null ? Body.end() : piece);
    }
}
