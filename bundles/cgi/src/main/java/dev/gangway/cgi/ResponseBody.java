package dev.gangway.cgi;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.cgi.BadOutput;
import dev.gangway.internal.cgi.CgiHead;
import dev.gangway.internal.cgi.ChunkDecoder;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The output that follows the head, framed as the head says: by a length, in chunks, or by its end. */
final class ResponseBody implements Body {
    private final Execution execution;
    private final Loop loop;
    private final long length;
    private final @Nullable ChunkDecoder chunks;
    private ByteBuffer begun;
    private long sent;
    private boolean whole;

    /** {@code begun} is what came with the head. */
    ResponseBody(Execution execution, Loop loop, CgiHead head, ByteBuffer begun) {
        this.execution = execution;
        this.loop = loop;
        this.length = head.length();
        this.chunks = head.chunked() ? new ChunkDecoder() : null;
        this.begun = begun;
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        if (!loop.isCurrent()) {
            return loop.submit(this::read);
        } else if (whole) {
            return completedFuture(Body.end());
        } else if (length == 0) {
            return frame(begun);
        }
        CompletableFuture<ByteBuffer> output = begun.hasRemaining() ? completedFuture(begun) : execution.read();
        begun = Body.end();
        return output.thenCompose(piece -> piece.hasRemaining() ? frame(piece) : atEndOfOutput());
    }

    private CompletableFuture<ByteBuffer> frame(ByteBuffer piece) {
        if (chunks != null) {
            return decode(chunks, piece);
        }
        if (length != UNKNOWN && piece.remaining() >= length - sent) {
            if (piece.remaining() > length - sent) {
                execution.overlook("it sent more than the " + length
                        + " bytes that it declared, and the rest is dropped; have its Content-Length count bytes");
            }
            return last(piece.limit(piece.position() + (int) (length - sent)));
        }
        sent += piece.remaining();
        return completedFuture(piece);
    }

    private CompletableFuture<ByteBuffer> decode(ChunkDecoder decoder, ByteBuffer piece) {
        try {
            ByteBuffer data = decoder.accept(piece);
            return decoder.hasEnded() ? last(data) : data.hasRemaining() ? completedFuture(data) : read();
        } catch (BadOutput e) {
            throw execution.fail(Failure.Kind.BAD_ANSWER, String.valueOf(e.getMessage()));
        }
    }

    private CompletableFuture<ByteBuffer> atEndOfOutput() {
        if (chunks != null) {
            try {
                return last(chunks.finish());
            } catch (BadOutput e) {
                throw execution.fail(Failure.Kind.BAD_ANSWER, String.valueOf(e.getMessage()));
            }
        } else if (length != UNKNOWN) {
            throw execution.fail(
                    Failure.Kind.BAD_ANSWER,
                    "it sent " + sent + " of the " + length + " bytes that it declared; correct its Content-Length");
        }
        return last(Body.end());
    }

    /** A reader that knows the length may never ask for the end, so the last piece waits in its place. */
    private CompletableFuture<ByteBuffer> last(ByteBuffer piece) {
        whole = true;
        return execution.answered().thenApply(done -> piece);
    }

    @Override
    public void close() {
        execution.abandon();
    }
}
