package dev.gangway.api.io;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.memory.MemoryAccount;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Ways to consume and combine bodies. */
public final class Bodies {
    private Bodies() {}

    /** Gives each piece to {@code sink}, waiting for it before reading the next. Closes the body. */
    public static CompletableFuture<Void> pump(
            Loop loop, Body body, Function<ByteBuffer, CompletableFuture<Void>> sink) {
        return loop.repeat(() -> loop.resume(body.read())
                        .thenCompose(piece -> piece.hasRemaining()
                                ? sink.apply(piece).thenApply(written -> true)
                                : completedFuture(false)))
                .whenComplete((done, failure) -> body.close());
    }

    /** Reads the whole body into memory that stays charged to the account, and closes it. Fails with {@code tooLong} past {@code limit} bytes. */
    public static CompletableFuture<byte[]> collect(
            Loop loop, MemoryAccount memory, Body body, long limit, Supplier<Throwable> tooLong) {
        if (body.length() > limit) {
            body.close();
            return failedFuture(tooLong.get());
        }
        ChargedBuffer all = new ChargedBuffer(memory);
        return pump(loop, body, piece -> {
                    if (all.size() + piece.remaining() > limit) {
                        return failedFuture(tooLong.get());
                    }
                    all.append(piece);
                    return Futures.done();
                })
                .thenApply(done -> all.join());
    }

    /** Writes the whole body, and closes it. It blocks, so it is for a thread that is not the loop's. */
    public static void copy(Loop loop, Body body, OutputStream out) throws IOException {
        try (body) {
            for (ByteBuffer piece = loop.submit(body::read).join();
                    piece.hasRemaining();
                    piece = loop.submit(body::read).join()) {
                out.write(piece.array(), piece.arrayOffset() + piece.position(), piece.remaining());
            }
            out.flush();
        }
    }

    /** {@code first} and then {@code rest}, as one body of the given length. */
    public static Body prepend(ByteBuffer first, Body rest, long length) {
        return resume(first.hasRemaining() ? completedFuture(first) : null, rest, length);
    }

    /** A body that gives {@code first}, which may be yet to come, and then what {@code rest} still has. */
    public static Body resume(@Nullable CompletableFuture<ByteBuffer> first, Body rest, long length) {
        return new Body() {
            private @Nullable CompletableFuture<ByteBuffer> next = first;

            @Override
            public long length() {
                return length;
            }

            @Override
            public CompletableFuture<ByteBuffer> read() {
                CompletableFuture<ByteBuffer> piece = next;
                next = null;
                return piece == null ? rest.read() : piece;
            }

            @Override
            public void close() {
                rest.close();
            }
        };
    }
}
