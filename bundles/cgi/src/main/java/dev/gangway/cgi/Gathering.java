package dev.gangway.cgi;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Gives a body a moment to finish before the response goes out. Most programs print everything and exit: their response
 * then has a length and takes one write, and if they crash in mid-output it can still become a 502.
 */
final class Gathering {
    private static final Duration MOMENT = Duration.ofMillis(10);
    private static final int MOST_BYTES = 64 * 1024;

    private final Body body;
    private final List<ByteBuffer> pieces = new ArrayList<>();
    private final CompletableFuture<Body> result = new CompletableFuture<>();
    private @Nullable CompletableFuture<ByteBuffer> outstanding;
    private int size;

    private Gathering(Body body) {
        this.body = body;
    }

    /** {@link Bytes} if {@code body} is short and ends at once, else a body that streams the same bytes. */
    static CompletableFuture<Body> of(Loop loop, Body body) {
        Gathering gathering = new Gathering(body);
        Subscription timer = loop.after(MOMENT, gathering::stream);
        loop.when(loop.repeat(gathering::step), done -> {}, gathering.result::completeExceptionally);
        return gathering.result.whenComplete((gathered, failure) -> timer.close());
    }

    private CompletableFuture<Boolean> step() {
        if (result.isDone()) {
            return completedFuture(false);
        }
        outstanding = body.read();
        return outstanding.thenApply(piece -> !result.isDone() && keep(piece));
    }

    private boolean keep(ByteBuffer piece) {
        outstanding = null;
        pieces.add(piece);
        size += piece.remaining();
        if (!piece.hasRemaining()) {
            result.complete(Bytes.of(pieces.subList(0, pieces.size() - 1)));
        } else if (size > MOST_BYTES) {
            stream();
        }
        return true;
    }

    private void stream() {
        Deque<CompletableFuture<ByteBuffer>> first = new ArrayDeque<>();
        pieces.forEach(piece -> first.add(completedFuture(piece)));
        if (outstanding != null) {
            first.add(outstanding);
        }
        result.complete(new Body() {
            @Override
            public long length() {
                return body.length();
            }

            @Override
            public CompletableFuture<ByteBuffer> read() {
                return first.isEmpty() ? body.read() : first.remove();
            }

            @Override
            public void close() {
                body.close();
            }
        });
    }
}
