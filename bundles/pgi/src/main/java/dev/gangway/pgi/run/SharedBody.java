package dev.gangway.pgi.run;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A body that is gathered for the cache while any number of visitors read it, each at their own pace. As long as it may still be kept,
 * the source is read as fast as it sends. Once it cannot be kept, nobody can join, only the bytes between the slowest reader and the
 * fastest are held, and the source is read on demand.
 *
 * <p>Its state belongs to the loop of the source's request. Readers may be on any loop.
 */
public final class SharedBody {
    /** So many bytes are held even when memory is not plentiful, as they would be for any response. */
    private static final int ALWAYS_HELD = 64 * 1024;

    /** What the gathering has come to, if the source has not failed. */
    public sealed interface Outcome {}

    /** The body has ended, and these are all its bytes. */
    @SuppressWarnings("ArrayRecordComponent") // The array is handed on, and never compared.
    public record Complete(byte[] bytes) implements Outcome {}

    /** Why the body cannot be kept. Its readers still get all of it. */
    public enum NotKept implements Outcome {
        TOO_LARGE,
        TOO_SLOW,
        NO_ROOM
    }

    private final Loop loop;
    private final CompletableFuture<Void> call;
    private final Body source;
    private final long length;
    private final int mostBytes;
    private final Duration patience;
    private final MemoryAccount memory;
    private final BodyWindow held;
    private final List<Reader> readers = new ArrayList<>();
    private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();

    /** The next read of the source waits for this, once the body cannot be kept. */
    private @Nullable CompletableFuture<Void> demand;

    /** This timer runs while the slowest reader keeps others waiting. */
    private @Nullable Subscription stall;

    private @Nullable Throwable failure;
    private boolean ended;

    /**
     * Prepares to read {@code source}.
     *
     * @param call the end of the call that the body answers; it is completed when the source is no longer needed
     * @param patience how long the body has to end if it is to be kept, and how long one reader may keep the others waiting
     */
    public SharedBody(Loop loop, CompletableFuture<Void> call, Body source, int mostBytes, Duration patience) {
        this.loop = loop;
        this.call = call;
        this.source = source;
        this.length = source.length();
        this.mostBytes = mostBytes;
        this.patience = patience;
        this.memory = MemoryBudget.HEAP.open(MemoryUse.FRAGMENT, loop, () -> close(new MemoryShortage()));
        this.held = new BodyWindow(memory);
    }

    /** Whether the memory budget can spare this many bytes for a body that could also be passed through. */
    public static boolean hasRoomFor(long bytes) {
        return bytes <= ALWAYS_HELD || MemoryBudget.HEAP.canSpare(bytes);
    }

    /** Begins to read the source, and returns the first reader's body. Call it once, on the loop. */
    public Body start() {
        Body first = newReader();
        Subscription timer = loop.after(patience, () -> giveUp(NotKept.TOO_SLOW));
        outcome.whenComplete((reached, thrown) -> timer.close());
        call.thenRun(() -> loop.run(() -> {
            if (!ended) {
                close(new Failure(Failure.Kind.ABANDONED, "the request for the body was given up"));
            }
        }));
        loop.when(Futures.attempt(this::readAll), done -> {}, this::close);
        return first;
    }

    /** Completes on the loop, before any reader has been given the end of the body. */
    public CompletableFuture<Outcome> outcome() {
        return outcome;
    }

    /** Yields a body that begins at the first byte, or nothing if the gathering is over. Any thread may call it. */
    public CompletableFuture<Optional<Body>> join() {
        return loop.submit(() -> completedFuture(outcome.isDone() ? Optional.empty() : Optional.of(newReader())));
    }

    private Body newReader() {
        Reader reader = new Reader();
        readers.add(reader);
        return reader;
    }

    private CompletableFuture<Void> readAll() {
        if (length > 0) {
            held.reserve(Math.toIntExact(length));
        }
        return loop.repeat(this::readPiece);
    }

    private CompletableFuture<Boolean> readPiece() {
        CompletableFuture<Void> wanted = new CompletableFuture<>();
        if (outcome.isDone()) {
            demand = wanted;
            regulate();
        } else {
            wanted.complete(null);
        }
        return wanted.thenCompose(now -> loop.resume(source.read())).thenApply(this::take);
    }

    private boolean take(ByteBuffer piece) {
        if (failure != null) {
            return false;
        } else if (piece.hasRemaining()) {
            held.append(piece);
            if (held.end() > mostBytes) {
                giveUp(NotKept.TOO_LARGE);
            } else if (!mayHold(held.end())) {
                giveUp(NotKept.NO_ROOM);
            }
        } else {
            if (!outcome.isDone()) {
                Optional<byte[]> whole = held.join();
                outcome.complete(whole.isPresent() ? new Complete(whole.get()) : NotKept.NO_ROOM);
            }
            ended = true;
            endSource();
        }
        List.copyOf(readers).forEach(Reader::serve);
        regulate();
        return !ended && failure == null;
    }

    /** A body of known length has had all its room from the start. */
    private boolean mayHold(long bytes) {
        return length != Body.UNKNOWN || (bytes <= mostBytes && hasRoomFor(bytes));
    }

    private void giveUp(NotKept why) {
        outcome.complete(why);
        regulate();
    }

    /** Once the gathering is over, this drops what every reader has had, and reads on if a reader is waiting and there is room. */
    private void regulate() {
        if (!outcome.isDone() || failure != null) {
            return;
        } else if (readers.isEmpty()) {
            close(new Failure(Failure.Kind.ABANDONED, "every visitor has gone"));
            return;
        }
        long slowest = slowest();
        if (held.dropBefore(slowest)) {
            endStall();
        }
        CompletableFuture<Void> wanted = demand;
        if (wanted == null || readers.stream().noneMatch(Reader::isWaiting)) {
            endStall();
        } else if (slowest == held.end() || mayHold(held.end() - slowest)) {
            endStall();
            demand = null;
            wanted.complete(null);
        } else if (stall == null) {
            stall = loop.after(patience, this::cutSlowest);
        }
    }

    private long slowest() {
        return readers.stream().mapToLong(reader -> reader.offset).min().orElse(held.end());
    }

    private void cutSlowest() {
        stall = null;
        long slowest = slowest();
        Failure why = new Failure(
                Failure.Kind.ABANDONED,
                "the visitor stopped reading a response that is too large to hold, while others were waiting for the rest of it");
        // Whoever is within one piece of the slowest would only keep the others waiting for as long again.
        readers.stream()
                .filter(reader -> !reader.isWaiting() && reader.offset < slowest + ALWAYS_HELD)
                .toList()
                .forEach(reader -> reader.leave(why));
    }

    private void endStall() {
        if (stall != null) {
            stall.close();
            stall = null;
        }
    }

    private void endSource() {
        source.close();
        call.complete(null);
    }

    /** Releases everything, and fails whoever has not yet had the whole body. */
    private void close(Throwable why) {
        if (failure != null) {
            return;
        }
        failure = why;
        endStall();
        held.clear();
        memory.close();
        outcome.completeExceptionally(why);
        endSource();
        List.copyOf(readers).forEach(reader -> reader.leave(why));
    }

    /** One visitor's way through the body. */
    private final class Reader implements Body {
        private long offset;
        private @Nullable CompletableFuture<ByteBuffer> waiting;
        private @Nullable Throwable left;

        @Override
        public long length() {
            return length;
        }

        @Override
        public CompletableFuture<ByteBuffer> read() {
            CompletableFuture<ByteBuffer> piece = new CompletableFuture<>();
            loop.run(() -> {
                waiting = piece;
                serve();
                regulate();
            });
            return piece;
        }

        @Override
        public void close() {
            loop.run(() -> leave(new Failure(Failure.Kind.ABANDONED, "the body has been closed")));
        }

        boolean isWaiting() {
            return waiting != null;
        }

        /**
         * Answers the read that is waiting, if it can be answered. The last byte of a known length is kept back until the source has
         * ended, since a visitor who has that byte takes the response for complete.
         */
        void serve() {
            CompletableFuture<ByteBuffer> piece = waiting;
            long available = !ended && held.end() == length ? length - 1 : held.end();
            if (piece == null || (left == null && offset >= available && !ended)) {
                return;
            }
            waiting = null;
            if (left != null) {
                piece.completeExceptionally(left);
            } else {
                ByteBuffer bytes = offset < available ? held.copy(offset, available) : Body.end();
                offset += bytes.remaining();
                piece.complete(bytes);
            }
        }

        void leave(Throwable why) {
            if (readers.remove(this)) {
                left = why;
                serve();
                regulate();
            }
        }
    }
}
