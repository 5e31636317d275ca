package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Loop;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.web.Piece;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The body of a page that is sent in the order of the document while its parts arrive. It is used on the page's loop. */
final class PageStream implements Piece.Stream {
    /** Slices are joined up to this size, because each piece costs a write here and a flush in the front end. */
    private static final int PIECE = 32 * 1024;

    private final Loop loop;
    private final PageRenderer renderer;
    private final PageHeaders headers;
    private final Runnable onEnd;
    private final Deque<Part> unsent = new ArrayDeque<>();
    private @Nullable CompletableFuture<List<Piece>> reading;
    private @Nullable Failure failure;

    private sealed interface Part {}

    private record Text(Piece piece) implements Part {}

    private record Awaited(PageRenderer.Gap gap) implements Part {}

    /** {@code onEnd} is called when the tree is no longer needed, perhaps more than once. */
    PageStream(Loop loop, PageRenderer renderer, PageHeaders headers, Runnable onEnd) {
        this.loop = loop;
        this.renderer = renderer;
        this.headers = headers;
        this.onEnd = onEnd;
        takeRendered();
    }

    @Override
    public long length() {
        return UNKNOWN;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        return readPieces()
                .thenApply(ready -> ready.size() == 1
                        ? ready.get(0).bytes()
                        : ByteBuffer.wrap(Piece.join(ready).toArray()));
    }

    @Override
    public CompletableFuture<List<Piece>> readPieces() {
        if (!loop.isCurrent()) {
            return loop.submit(this::readPieces);
        } else if (failure != null) {
            return failedFuture(failure);
        }
        CompletableFuture<List<Piece>> next = new CompletableFuture<>();
        reading = next;
        advance();
        return next;
    }

    /** Completes the pending read, if the next part of the document has arrived. */
    void advance() {
        CompletableFuture<List<Piece>> reader = reading;
        if (reader == null) {
            return;
        }
        List<Piece> ready = takeReady();
        if (ready.isEmpty() && !unsent.isEmpty()) {
            return;
        }
        reading = null;
        if (ready.isEmpty()) {
            onEnd.run();
        }
        reader.complete(ready);
    }

    /** Fails the body. The listener then breaks the response off in a way that the visitor's client notices. */
    void fail(Failure why) {
        failure = why;
        unsent.clear();
        CompletableFuture<List<Piece>> reader = reading;
        reading = null;
        if (reader != null) {
            reader.completeExceptionally(why);
        }
    }

    @Override
    public void close() {
        loop.run(() -> {
            fail(new Failure(Failure.Kind.ABANDONED, "the page is no longer wanted"));
            onEnd.run();
        });
    }

    private List<Piece> takeReady() {
        List<Piece> ready = new ArrayList<>();
        int size = 0;
        for (Part next = unsent.peek(); next != null; next = unsent.peek()) {
            if (next instanceof Text text
                    && (size == 0 || size + text.piece().bytes().remaining() <= PIECE)) {
                unsent.remove();
                size += text.piece().bytes().remaining();
                ready.add(text.piece());
            } else if (next instanceof Awaited awaited
                    && awaited.gap().fragment().isSettled()) {
                unsent.remove();
                renderer.fill(awaited.gap(), headers::reportLost);
                takeRendered();
            } else {
                break;
            }
        }
        return ready;
    }

    /** Puts the pieces and gaps that the renderer has just made at the front of the unsent queue. */
    private void takeRendered() {
        List<Piece> pieces = renderer.pieces();
        List<PageRenderer.Gap> gaps = renderer.gaps();
        int gap = gaps.size() - 1;
        for (int at = pieces.size(); at >= 0; at--) {
            if (at < pieces.size() && pieces.get(at).bytes().hasRemaining()) {
                unsent.push(new Text(pieces.get(at)));
            }
            for (; gap >= 0 && gaps.get(gap).index() == at; gap--) {
                unsent.push(new Awaited(gaps.get(gap)));
            }
        }
    }
}
