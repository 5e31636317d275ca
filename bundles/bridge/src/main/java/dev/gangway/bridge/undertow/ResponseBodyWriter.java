package dev.gangway.bridge.undertow;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.site.Limits;
import dev.gangway.bridge.ResponseWriter;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.xnio.Buffers;
import org.xnio.channels.StreamSinkChannel;

/** The body of a response, on its way to Undertow. Pieces are gathered, so that a page and its head take one write. */
final class ResponseBodyWriter {
    private static final Logger LOG = LoggerFactory.getLogger(ResponseBodyWriter.class);

    private final UndertowConnection connection;
    private final StreamSinkChannel channel;
    private final Runnable onSent;
    private List<ByteBuffer> pieces = List.of();
    private int next;
    private boolean last;
    private boolean shut;

    /** What was gathered and did not fit in the socket. */
    private @Nullable ByteBuffer left;

    private @Nullable CompletableFuture<Void> writer;

    /** {@code onSent} is called when the last byte has gone. */
    ResponseBodyWriter(UndertowConnection connection, StreamSinkChannel channel, Runnable onSent) {
        this.connection = connection;
        this.channel = channel;
        this.onSent = onSent;
    }

    /** As {@link ResponseWriter#send}. */
    CompletableFuture<Void> send(List<ByteBuffer> more, boolean isLast) {
        pieces = more;
        next = 0;
        last = isLast;
        CompletableFuture<Void> written = new CompletableFuture<>();
        proceed(written);
        if (!written.isDone()) {
            holdUntil(written);
        }
        return written;
    }

    private void proceed(CompletableFuture<Void> written) {
        try {
            if (!push()) {
                writer = written;
                channel.getWriteSetter().set(ready -> onWritable());
                channel.resumeWrites();
                connection.timeLimit.set(Limits.STALL_TIME, connection::close);
                return;
            }
        } catch (IOException | RuntimeException e) {
            LOG.atLevel(e instanceof IOException ? Level.DEBUG : Level.ERROR).log("a response cannot be sent", e);
            connection.close();
            written.completeExceptionally(e);
            return;
        }
        pieces = List.of();
        written.complete(null);
    }

    /** What is left over may be made again, larger, each time that the socket takes some. Undertow may hold a buffer too. */
    private void holdUntil(CompletableFuture<Void> written) {
        MemoryAccount memory = MemoryBudget.HEAP.open(MemoryUse.REPLY, connection.loop(), connection::reset);
        written.whenComplete((done, failure) -> memory.close());
        long mostLeft =
                next < pieces.size() ? connection.loop().scratch.capacity() : left == null ? 0 : left.capacity();
        if (!memory.tryPin(pieces) || !memory.tryCharge(mostLeft + connection.port.protocol.bufferSize())) {
            connection.reset();
        }
    }

    /** Whether all that it was given has gone, and more is to come. */
    boolean isIdle() {
        return writer == null && !last;
    }

    /** The connection has closed. */
    void abandon() {
        pieces = List.of();
        left = null;
        CompletableFuture<Void> waiting = writer;
        writer = null;
        if (waiting != null) {
            waiting.completeExceptionally(new ClosedChannelException());
        }
    }

    private void onWritable() {
        CompletableFuture<Void> waiting = writer;
        writer = null;
        channel.suspendWrites();
        connection.timeLimit.clear();
        if (waiting != null) {
            proceed(waiting);
        }
    }

    private boolean push() throws IOException {
        while (left != null || next < pieces.size()) {
            ByteBuffer bytes = left != null ? left : gather();
            while (bytes.hasRemaining() && channel.write(bytes) > 0) {
                // AJP takes a packet at a time.
            }
            if (bytes.hasRemaining()) {
                left = bytes.isDirect()
                        ? ByteBuffer.allocate(bytes.remaining()).put(bytes).flip()
                        : bytes;
                return false;
            }
            left = null;
        }
        if (last && !shut) {
            shut = true;
            channel.shutdownWrites();
        }
        if (!channel.flush()) {
            return false;
        }
        if (last) {
            onSent.run();
        }
        return true;
    }

    private ByteBuffer gather() {
        ByteBuffer scratch = connection.loop().scratch.clear();
        for (; next < pieces.size(); next++) {
            ByteBuffer piece = pieces.get(next);
            if (piece.remaining() > scratch.remaining()) {
                Buffers.copy(scratch, piece);
                break;
            }
            scratch.put(piece);
        }
        return scratch.flip();
    }
}
