package dev.gangway.core.compress;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.Piece;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A body that is compressed as it comes. It holds nothing back: the visitor can inflate all that the source has given so far. */
final class GzipStream implements Body {
    private static final int WINDOW = 32 * 1024;
    private static final int LEAST_WINDOW = 2 * 1024;

    private final Request request;
    private final Body source;
    private final Segmenter segmenter;
    private final Savings savings;
    private final GzipFraming framing = new GzipFraming();

    /** The end of the text so far, for the next piece to refer to. It is charged to the request. */
    private byte[] recent = new byte[0];

    private boolean ended;

    GzipStream(Request request, Body source, Segmenter segmenter, Savings savings) {
        this.request = request;
        this.source = source;
        this.segmenter = segmenter;
        this.savings = savings;
    }

    @Override
    public long length() {
        return UNKNOWN;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        if (!request.loop().isCurrent()) {
            return request.loop().submit(this::read);
        } else if (ended) {
            return completedFuture(Body.end());
        }
        CompletableFuture<List<Segment>> next = source instanceof Piece.Stream page
                ? request.loop().resume(page.readPieces()).thenCompose(this::deflatePieces)
                : request.loop().resume(source.read()).thenCompose(this::deflateText);
        return next.thenApply(segments -> {
            ended = segments.isEmpty();
            Bytes framed = Bytes.of(framing.frame(segments, ended));
            savings.add(segments, framed.length());
            return ByteBuffer.wrap(framed.toArray());
        });
    }

    private CompletableFuture<List<Segment>> deflatePieces(List<Piece> pieces) {
        return holding(Piece.join(pieces).length(), () -> segmenter.segmentsOf(pieces, Segmenter.WhenBusy.WAIT));
    }

    private CompletableFuture<List<Segment>> deflateText(ByteBuffer text) {
        if (!text.hasRemaining()) {
            return completedFuture(List.of());
        }
        ByteBuffer earlier = ByteBuffer.wrap(recent);
        remember(text);
        return holding(text.remaining(), () -> segmenter.segmentAfter(earlier, text));
    }

    /** The deflater reads the remembered text again for each piece, so a source of short pieces is given a short memory. */
    private void remember(ByteBuffer text) {
        long wanted = Math.max(LEAST_WINDOW, Math.min(WINDOW, 8L * text.remaining()));
        int size = (int) Math.min(wanted, (long) recent.length + text.remaining());
        int fresh = Math.min(size, text.remaining());
        request.memory().charge(size - recent.length);
        recent = ByteBuffer.allocate(size)
                .put(recent, recent.length - (size - fresh), size - fresh)
                .put(text.slice(text.limit() - fresh, fresh))
                .array();
    }

    /** Charges the request for the text while it waits to be deflated, and yields the segments on the request's loop. */
    private CompletableFuture<List<Segment>> holding(long bytes, Supplier<CompletableFuture<List<Segment>>> start) {
        CompletableFuture<List<Segment>> made = start.get();
        if (Futures.hasSucceeded(made)) {
            return made;
        }
        request.memory().charge(bytes);
        return request.loop().resume(made).whenComplete((segments, failure) -> request.memory()
                .release(bytes));
    }

    @Override
    public void close() {
        source.close();
    }
}
