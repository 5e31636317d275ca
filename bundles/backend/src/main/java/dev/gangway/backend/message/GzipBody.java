package dev.gangway.backend.message;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.zip.DataFormatException;

/** A compressed body, inflated no faster than it is read. */
public final class GzipBody implements Body {
    /** The inflater's window and tables, a piece of input and one of output. */
    private static final int FOOTPRINT = 40 * 1024 + 64 * 1024 + GzipDecoder.PIECE;

    private final Body source;
    private final Request request;
    private final String origin;
    private final GzipDecoder decoder;
    private ByteBuffer input = Body.end();
    private ByteBuffer output = Body.end();
    private boolean closed;

    /** Call it on the request's loop. {@code origin} is what a failure names. */
    public GzipBody(Body source, Request request, String origin) {
        request.memory().charge(FOOTPRINT);
        this.source = source;
        this.request = request;
        this.origin = origin;
        this.decoder = new GzipDecoder();
        request.ended().thenRun(this::close);
    }

    @Override
    public long length() {
        return UNKNOWN;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        return request.loop().repeat(this::step).thenApply(done -> output);
    }

    /** Yields false once there is output, or the source has ended. */
    private CompletableFuture<Boolean> step() {
        if (closed) {
            return failedFuture(new Failure(Failure.Kind.ABANDONED, origin + ": its response is no longer wanted"));
        }
        try {
            output = decoder.inflate(input);
        } catch (DataFormatException e) {
            return failedFuture(corrupt(String.valueOf(e.getMessage())));
        }
        if (output.hasRemaining()) {
            return completedFuture(false);
        }
        return request.loop().resume(source.read()).thenApply(piece -> {
            input = piece.duplicate();
            if (!piece.hasRemaining() && !decoder.isWhole()) {
                throw corrupt("it is cut short");
            }
            return piece.hasRemaining();
        });
    }

    private Failure corrupt(String why) {
        return new Failure(
                Failure.Kind.BAD_ANSWER,
                origin + ": its gzip cannot be inflated (" + why + "); have it send no Content-Encoding");
    }

    @Override
    public void close() {
        source.close();
        request.loop().run(() -> {
            if (!closed) {
                closed = true;
                decoder.close();
                request.memory().release(FOOTPRINT);
            }
        });
    }
}
