package dev.gangway.gopher.wire;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Link;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** What a client has sent and nobody has taken yet. It holds one of the link's pieces at most. */
public final class InputBuffer {
    /** How long the rest of a line that is already too long is waited for. */
    private static final Duration GRACE = Duration.ofSeconds(1);

    private final Link link;
    private ByteBuffer buffered;
    private @Nullable CompletableFuture<ByteBuffer> arriving;
    private boolean ended;

    /** What is charged for a line that has not all come. */
    private int lineBytes;

    /** It starts with {@code first}, which was read from the link already. */
    public InputBuffer(Link link, ByteBuffer first) {
        this.link = link;
        this.buffered = first;
    }

    public boolean isEmpty() {
        return !buffered.hasRemaining();
    }

    /** The bytes that have come, or none once the client has stopped sending. Take them by moving the position. */
    public CompletableFuture<ByteBuffer> peek() {
        if (!isEmpty() || ended) {
            return completedFuture(buffered);
        }
        if (arriving == null || arriving.isDone()) {
            // The link stops charging for the last piece now.
            buffered = Body.end();
            arriving = link.read().thenApply(piece -> {
                buffered = piece;
                ended = isEmpty();
                return piece;
            });
        }
        return arriving;
    }

    /** The next line, with a {@code limit} on each of its fields. */
    public CompletableFuture<RequestLine> line(int limit) {
        LineReader reader = new LineReader(limit);
        return link.loop()
                .repeat(() -> (reader.isOverlong() ? peekBriefly() : peek())
                        .thenApply(
                                bytes -> bytes.hasRemaining() && reader.wantsMoreAfter(bytes) && charge(reader.held())))
                .thenApply(done -> {
                    charge(0);
                    return reader.line();
                });
    }

    private boolean charge(int bytes) {
        link.memory().charge(bytes - lineBytes);
        lineBytes = bytes;
        return true;
    }

    private CompletableFuture<ByteBuffer> peekBriefly() {
        return link.loop().within(GRACE, peek(), TimeoutException::new).exceptionally(failure -> Body.end());
    }
}
