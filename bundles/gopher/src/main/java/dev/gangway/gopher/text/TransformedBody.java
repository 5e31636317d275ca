package dev.gangway.gopher.text;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/** A body that is another one rewritten, a piece at a time. */
public final class TransformedBody implements Body {
    private final Loop loop;
    private final Body source;
    private final Transform transform;
    private final long length;
    private ByteBuffer piece = Body.end();
    private boolean ended;

    /** A rewriting. It may keep state between pieces. */
    public interface Transform {
        /** What a piece becomes, which may be nothing. */
        ByteBuffer apply(ByteBuffer piece);

        /** Whether no more of the source is wanted. */
        default boolean isDone() {
            return false;
        }

        /** What follows the last piece. */
        default ByteBuffer finish() {
            return Body.end();
        }
    }

    public TransformedBody(Loop loop, Body source, Transform transform, long length) {
        this.loop = loop;
        this.source = source;
        this.transform = transform;
        this.length = length;
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        if (ended) {
            return completedFuture(Body.end());
        }
        return loop.repeat(() -> (transform.isDone() ? completedFuture(Body.end()) : loop.resume(source.read()))
                        .thenApply(this::yieldsNothing))
                .thenApply(done -> piece);
    }

    private boolean yieldsNothing(ByteBuffer next) {
        ended = !next.hasRemaining();
        piece = ended ? transform.finish() : transform.apply(next);
        return !ended && !piece.hasRemaining();
    }

    @Override
    public void close() {
        source.close();
    }
}
