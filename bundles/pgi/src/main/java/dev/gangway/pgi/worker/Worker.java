package dev.gangway.pgi.worker;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Child;
import dev.gangway.api.process.Exit;
import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.BlockParser;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/**
 * One process of a porthole, with the means to read and write its pipes. Only one event loop uses a worker at a time.
 */
final class Worker {
    private static final Duration EXIT_TIME = Duration.ofSeconds(2);

    private final Child child;
    private final int generation;
    /** Sets the request id with which the process's stderr is logged. */
    private final Consumer<String> tagStderr;

    private Loop loop;
    private ByteBuffer unread = Body.end();
    private boolean heard;
    private long answered;

    Worker(Child child, Loop loop, int generation, Consumer<String> tagStderr) {
        this.tagStderr = tagStderr;
        this.child = child;
        this.loop = loop;
        this.generation = generation;
    }

    /** Hands the worker to the event loop {@code next} for one request. */
    void beginOn(Loop next, String requestId) {
        if (isProven()) {
            child.expectReadsOn(next);
        }
        tagStderr.accept(requestId);
        loop = next;
        heard = unread.hasRemaining();
    }

    /** Returns how often the porthole had been restarted when this worker started. */
    int generation() {
        return generation;
    }

    /** Tells whether the worker has written anything in answer to the current request. */
    boolean wasHeard() {
        return heard;
    }

    /** Tells whether the worker has ever answered a request in full. */
    boolean isProven() {
        return answered > 0;
    }

    void markProven() {
        answered++;
    }

    /**
     * Tells whether the worker should be replaced, because it has answered {@code max-requests} requests or used half
     * of its {@code cpu} limit. The CPU limit covers the process's whole life, so it would otherwise kill the worker in
     * the middle of an ordinary request.
     */
    boolean hasServedItsTime(ProgramLimits limits) {
        return limits.maxRequests().filter(most -> answered >= most).isPresent()
                || limits.cpu()
                        .filter(most -> isProven()
                                && child.processorTime().multipliedBy(2).compareTo(most) > 0)
                        .isPresent();
    }

    /** Tells whether an idle worker has exited, or has written output although no request is open. */
    boolean hasStrayOutput() {
        return unread.hasRemaining() || child.hasOutput();
    }

    CompletableFuture<Exit> exit() {
        return child.exit();
    }

    CompletableFuture<Void> write(ByteBuffer bytes) {
        return loop.resume(child.write(bytes));
    }

    CompletableFuture<Block> readBlock(BlockParser parser) {
        return readBlock(parser, part -> {});
    }

    /**
     * Reads one header block. {@code onPart} is given each piece that does not complete the block, so that the caller
     * can charge for the memory that the parser holds.
     */
    CompletableFuture<Block> readBlock(BlockParser parser, Consumer<ByteBuffer> onPart) {
        return loop.repeat(() -> fill().thenCompose(more -> {
                    if (more) {
                        ByteBuffer part = unread.duplicate();
                        boolean whole = parser.feed(unread);
                        if (!whole) {
                            onPart.accept(part);
                        }
                        return completedFuture(!whole);
                    }
                    return parser.end()
                            ? completedFuture(false)
                            : gone(heard ? "in the middle of a header block" : "without answering");
                }))
                .thenApply(done -> parser.block());
    }

    /** Reads up to {@code most} bytes of output. An empty buffer marks the end. */
    CompletableFuture<ByteBuffer> read(long most) {
        return fill().thenApply(more -> take((int) Math.min(most, unread.remaining())));
    }

    /** Returns the next {@code count} bytes, if all of them have already been read from the pipe. */
    Optional<ByteBuffer> takeIfRead(long count) {
        return count <= unread.remaining() ? Optional.of(take((int) count)) : Optional.empty();
    }

    /** Returns a future that fails with a message on how the process ended. Call this once its output has ended. */
    <T> CompletableFuture<T> gone(String when) {
        return loop.within(EXIT_TIME, child.exit(), TimeoutException::new)
                .handle((exit, late) -> late == null ? exit.toString() : "closed its stdout")
                .thenCompose(how -> failedFuture(new Failure(502, "it " + how + " " + when)));
    }

    void closeInput() {
        child.closeInput();
    }

    /**
     * Asks the process to exit by closing its stdin, and kills it if it has not done so in time. Any thread may call
     * this.
     */
    void dismiss() {
        child.closeInput();
        Subscription patience = loop.after(EXIT_TIME, this::kill);
        child.exit().thenRun(() -> {
            patience.close();
            child.output().close();
        });
    }

    void kill() {
        child.terminate();
        child.closeInput();
        child.output().close();
    }

    private CompletableFuture<Boolean> fill() {
        if (unread.hasRemaining()) {
            return completedFuture(true);
        }
        return loop.resume(child.output().read()).thenApply(piece -> {
            unread = piece;
            heard |= piece.hasRemaining();
            return piece.hasRemaining();
        });
    }

    private ByteBuffer take(int count) {
        ByteBuffer piece = unread.slice(unread.position(), count);
        unread.position(unread.position() + count);
        return piece;
    }
}
