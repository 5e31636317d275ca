package dev.gangway.simulation;

import dev.gangway.api.io.Body;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** A body whose pieces a test writes, and which holds them until they are read. */
final class Pipe implements Body {
    private final Queue<ByteBuffer> pieces = new ArrayDeque<>();
    private CompletableFuture<ByteBuffer> reader;
    private Throwable failure;
    private boolean ended;

    void write(byte[] piece) {
        if (piece.length > 0 && !ended && failure == null) {
            pieces.add(ByteBuffer.wrap(piece));
            wake();
        }
    }

    void end() {
        ended = true;
        wake();
    }

    void fail(Throwable cause) {
        failure = cause;
        wake();
    }

    int unreadPieces() {
        return pieces.size();
    }

    @Override
    public long length() {
        return UNKNOWN;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        CompletableFuture<ByteBuffer> piece = new CompletableFuture<>();
        reader = piece;
        wake();
        return piece;
    }

    @Override
    public void close() {
        pieces.clear();
        fail(new ClosedChannelException());
    }

    private void wake() {
        CompletableFuture<ByteBuffer> waiting = reader;
        if (waiting == null || (pieces.isEmpty() && failure == null && !ended)) {
            return;
        }
        reader = null;
        if (pieces.isEmpty() && failure != null) {
            waiting.completeExceptionally(failure);
        } else {
            waiting.complete(pieces.isEmpty() ? Body.end() : pieces.remove());
        }
    }
}
