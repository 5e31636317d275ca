package dev.gangway.pgi.run;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.Failure;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Reads fragments into memory. Each is bounded by {@code limits.fragment}, and all the large ones of all the pages under
 * way by a quarter of the heap, since a few hundred portholes that flood at once would otherwise exhaust it.
 */
public final class FragmentReader {
    private static final int SMALL = 64 * 1024;

    private final long budget;
    private final AtomicLong held = new AtomicLong();

    public FragmentReader(long heap) {
        this.budget = heap / 4;
    }

    /** The whole of {@code body} as {@link Bytes} if it fits {@code limit}; else a body that yields it from its start. */
    public CompletableFuture<Body> gather(Run run, Body body, int limit) {
        if (body instanceof Bytes || body.length() > limit) {
            return completedFuture(body);
        }
        Intake intake = new Intake(run, body, limit);
        return run.loop().repeat(intake::step).handle(intake::finish);
    }

    private final class Intake {
        private final Run run;
        private final Body body;
        private final int limit;
        private final List<ByteBuffer> pieces = new ArrayList<>();
        /** Small pieces are copied together here: a porthole that writes a byte at a time must not cost a buffer each. */
        private final ByteArrayOutputStream recent = new ByteArrayOutputStream();

        private long size;
        private long charged;

        Intake(Run run, Body body, int limit) {
            this.run = run;
            this.body = body;
            this.limit = limit;
        }

        CompletableFuture<Boolean> step() {
            return run.loop().resume(body.read()).thenApply(piece -> {
                size += piece.remaining();
                Bodies.append(recent, piece);
                if (recent.size() >= SMALL) {
                    charge(recent.size());
                    keepRecent();
                }
                return piece.hasRemaining() && size <= limit;
            });
        }

        private void keepRecent() {
            pieces.add(ByteBuffer.wrap(recent.toByteArray()));
            recent.reset();
        }

        private void charge(int bytes) {
            charged += bytes;
            if (held.addAndGet(bytes) > budget) {
                throw new Failure(503, "the fragments under way fill a quarter of the heap; give Java more with -Xmx");
            }
        }

        Body finish(@Nullable Void done, @Nullable Throwable failure) {
            if (failure != null) {
                held.addAndGet(-charged);
                throw Failure.from(failure, 502);
            }
            long mine = charged;
            if (mine > 0) {
                run.page().onEnd(() -> held.addAndGet(-mine));
            }
            keepRecent();
            Bytes read = Bytes.of(pieces);
            return size <= limit ? read : Bodies.prepend(ByteBuffer.wrap(read.toArray()), body, body.length());
        }
    }
}
