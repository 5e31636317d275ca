package dev.gangway.core.compress;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.ChargedBuffer;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Request;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Joins the short pieces that a body yields in quick succession. Each piece of a gzip stream ends a block, so the page of a program that
 * writes a line at a time would otherwise be several times as large. Read it on the request's loop.
 */
final class BatchedBody implements Body {
    /** No byte is held back for longer than this. */
    private static final Duration MOMENT = Duration.ofMillis(50);

    /** A piece of this length loses little by the end of its block. */
    private static final int ENOUGH = 16 * 1024;

    private final Loop loop;
    private final Body source;
    private final ChargedBuffer held;

    /** The read of the source whose outcome no batch has taken yet. */
    private @Nullable CompletableFuture<ByteBuffer> outstanding;

    BatchedBody(Request request, Body source) {
        this.loop = request.loop();
        this.source = source;
        this.held = new ChargedBuffer(request.memory());
    }

    @Override
    public long length() {
        return source.length();
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        return next().thenCompose(first -> {
            outstanding = null;
            return first.hasRemaining() && first.remaining() < ENOUGH ? batchFrom(first) : completedFuture(first);
        });
    }

    private CompletableFuture<ByteBuffer> next() {
        if (outstanding == null) {
            outstanding = loop.resume(source.read());
        }
        return outstanding;
    }

    private CompletableFuture<ByteBuffer> batchFrom(ByteBuffer first) {
        held.append(first);
        CompletableFuture<Void> over = new CompletableFuture<>();
        Subscription timer = loop.after(MOMENT, () -> over.complete(null));
        loop.when(loop.repeat(() -> step(over)), over::complete, over::completeExceptionally);
        return over.whenComplete((done, failure) -> timer.close()).thenApply(done -> {
            ByteBuffer batch = ByteBuffer.wrap(held.join());
            held.clear();
            return batch;
        });
    }

    /** Tells whether the batch goes on. The source's end or failure is left for the next read, so that the text before it is sent. */
    private CompletableFuture<Boolean> step(CompletableFuture<Void> over) {
        if (over.isDone()) {
            return completedFuture(false);
        }
        return next().handle((piece, failure) -> {
            if (over.isDone() || failure != null || !piece.hasRemaining()) {
                return false;
            }
            outstanding = null;
            held.append(piece);
            return held.size() < ENOUGH;
        });
    }

    @Override
    public void close() {
        source.close();
    }
}
