package dev.gangway.pgi.run;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.ChargedBuffer;
import dev.gangway.api.web.Failure;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Reads fragments into memory, which is charged to their runs. */
public final class FragmentReader {
    private FragmentReader() {}

    /**
     * Reads {@code body} into one array, and yields that as {@link Bytes}. If the body is over {@code limit}, the result is instead a body
     * that still yields all of it from its start.
     */
    public static CompletableFuture<Body> gather(Run run, Body body, int limit) {
        if (body instanceof Bytes || body.length() > limit) {
            return completedFuture(body);
        }
        ChargedBuffer read = new ChargedBuffer(run.memory());
        run.over().thenRun(read::clear);
        return run.loop()
                .repeat(() -> run.loop().resume(body.read()).thenApply(piece -> {
                    read.append(piece);
                    return piece.hasRemaining() && read.size() <= limit;
                }))
                .handle((done, failure) -> {
                    if (failure != null) {
                        throw Failure.from(failure, 502);
                    }
                    return read.size() <= limit ? Bytes.of(read.join()) : read.followedBy(body, body.length());
                });
    }

    /**
     * Does what {@link #gather} does for a body that only the cache needs whole. So the result is also a stream if memory is short. The run
     * fails by itself when its {@code timeout} is over.
     */
    public static CompletableFuture<Body> gatherIfRoom(Run run, Body body, int limit, Duration timeout) {
        if (body instanceof Bytes || body.length() > limit || !SharedBody.hasRoomFor(body.length())) {
            return completedFuture(body);
        }
        SharedBody shared = new SharedBody(run.loop(), run.over().copy(), body, limit, timeout.plusSeconds(1));
        Body own = shared.start();
        run.over().thenRun(own::close);
        return shared.outcome().handle((outcome, failure) -> {
            if (failure != null) {
                throw Failure.from(failure, 502);
            }
            return outcome instanceof SharedBody.Complete complete ? Bytes.of(complete.bytes()) : own;
        });
    }
}
