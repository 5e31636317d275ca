package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.web.Failure;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The body of a page that is sent in the order of the document while its parts arrive. It is used on the page's loop. */
final class PageStream implements Body {
    /** Slices are joined up to this size, because each piece costs a write here and a flush in the front end. */
    private static final int PIECE = 32 * 1024;

    private final Loop loop;
    private final PageRenderer renderer;
    private final PageHeaders headers;
    private final Runnable onEnd;
    private final Deque<Piece> unsent = new ArrayDeque<>();
    private @Nullable CompletableFuture<ByteBuffer> reading;
    private @Nullable Failure failure;

    private sealed interface Piece {}

    private record Text(ByteBuffer bytes) implements Piece {}

    private record Awaited(PageRenderer.Gap gap) implements Piece {}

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
        if (!loop.isCurrent()) {
            return loop.submit(this::read);
        } else if (failure != null) {
            return failedFuture(failure);
        }
        CompletableFuture<ByteBuffer> piece = new CompletableFuture<>();
        reading = piece;
        advance();
        return piece;
    }

    /** Completes the pending read, if the next part of the document has arrived. */
    void advance() {
        CompletableFuture<ByteBuffer> reader = reading;
        if (reader == null) {
            return;
        }
        List<ByteBuffer> ready = takeReady();
        if (ready.isEmpty() && !unsent.isEmpty()) {
            return;
        }
        reading = null;
        if (ready.isEmpty()) {
            onEnd.run();
        }
        reader.complete(
                ready.size() == 1
                        ? ready.get(0)
                        : ByteBuffer.wrap(Bytes.of(ready).toArray()));
    }

    /** Fails the body. The listener then breaks the response off in a way that the visitor's client notices. */
    void fail(Failure why) {
        failure = why;
        unsent.clear();
        CompletableFuture<ByteBuffer> reader = reading;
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

    private List<ByteBuffer> takeReady() {
        List<ByteBuffer> ready = new ArrayList<>();
        int size = 0;
        for (Piece next = unsent.peek(); next != null; next = unsent.peek()) {
            if (next instanceof Text text && (size == 0 || size + text.bytes().remaining() <= PIECE)) {
                unsent.remove();
                size += text.bytes().remaining();
                ready.add(text.bytes());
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

    /** Puts the slices and gaps that the renderer has just made at the front of the unsent queue. */
    private void takeRendered() {
        List<ByteBuffer> slices = renderer.slices();
        List<PageRenderer.Gap> gaps = renderer.gaps();
        int gap = gaps.size() - 1;
        for (int at = slices.size(); at >= 0; at--) {
            if (at < slices.size() && slices.get(at).hasRemaining()) {
                unsent.push(new Text(slices.get(at)));
            }
            for (; gap >= 0 && gaps.get(gap).index() == at; gap--) {
                unsent.push(new Awaited(gaps.get(gap)));
            }
        }
    }
}
