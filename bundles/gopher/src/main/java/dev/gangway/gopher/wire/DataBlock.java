package dev.gangway.gopher.wire;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.site.Limits;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.RefusedRequest;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/** The data that follows a request, read from the connection as it is asked for. */
public final class DataBlock implements Body {
    /** The transfer that ends at a period on a line of its own. */
    public static final long UNTIL_PERIOD = -1;

    /** The transfer that ends when the sender closes. */
    public static final long UNTIL_CLOSE = -2;

    private final InputBuffer input;
    private final long transfer;
    private final DotTerminatedReader text = new DotTerminatedReader();
    private long taken;
    private boolean whole;
    private boolean wanting;

    /** The {@code transfer} is a size in bytes, {@link #UNTIL_PERIOD} or {@link #UNTIL_CLOSE}. */
    public DataBlock(InputBuffer input, long transfer) {
        this.input = input;
        this.transfer = transfer;
        this.whole = transfer == 0;
    }

    @Override
    public long length() {
        return transfer < 0 ? UNKNOWN : transfer;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        if (whole) {
            return completedFuture(Body.end());
        }
        wanting = true;
        return input.peek().thenCompose(bytes -> {
            if (!bytes.hasRemaining() && transfer != UNTIL_CLOSE) {
                throw new RefusedRequest(GopherError.WRONG_SIZE, "the client closed before the end of its data");
            }
            wanting = false;
            ByteBuffer piece = take(bytes);
            return piece.hasRemaining() ? completedFuture(piece) : read();
        });
    }

    private ByteBuffer take(ByteBuffer bytes) {
        if (transfer == UNTIL_PERIOD) {
            ByteBuffer piece = text.take(bytes);
            whole = text.hasEnded();
            return piece;
        }
        int count = transfer == UNTIL_CLOSE ? bytes.remaining() : (int) Math.min(bytes.remaining(), transfer - taken);
        ByteBuffer piece = bytes.slice(bytes.position(), count);
        bytes.position(bytes.position() + count);
        taken += count;
        whole = count == 0 || taken == transfer;
        return piece;
    }

    /** Whether all of it has been read, so that what follows on the connection is the next request. */
    public boolean isWhole() {
        return whole;
    }

    /** Whether more was asked for than the client has sent. */
    public boolean isShort() {
        return wanting;
    }

    /** Reads and drops what is left of it. */
    public CompletableFuture<Void> skip(Loop loop) {
        return loop.repeat(
                () -> loop.within(Limits.STALL_TIME, read(), () -> new RefusedRequest(GopherError.WRONG_SIZE))
                        .thenApply(ByteBuffer::hasRemaining));
    }

    /** The connection is not the block's to close. */
    @Override
    public void close() {}
}
