package dev.gangway.gopher.wire;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/** A body that is another one rewritten, a piece at a time. */
public final class TransformedBody implements Body {
    private final Loop loop;
    private final Body source;
    private final Recoding recoding;
    private final long length;
    private ByteBuffer piece = Body.end();
    private boolean ended;

    /** A rewriting. It may keep state between pieces. */
    public interface Recoding {
        /** What a piece becomes, which may be nothing. */
        ByteBuffer recode(ByteBuffer piece);

        /** Whether no more of the source is wanted. */
        default boolean isDone() {
            return false;
        }

        /** What follows the last piece. */
        default ByteBuffer finish() {
            return Body.end();
        }
    }

    public TransformedBody(Loop loop, Body source, Recoding recoding, long length) {
        this.loop = loop;
        this.source = source;
        this.recoding = recoding;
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
        return loop.repeat(() -> (recoding.isDone() ? completedFuture(Body.end()) : loop.resume(source.read()))
                        .thenApply(this::yieldsNothing))
                .thenApply(done -> piece);
    }

    private boolean yieldsNothing(ByteBuffer next) {
        ended = !next.hasRemaining();
        piece = ended ? recoding.finish() : recoding.recode(next);
        return !ended && !piece.hasRemaining();
    }

    @Override
    public void close() {
        source.close();
    }
}
