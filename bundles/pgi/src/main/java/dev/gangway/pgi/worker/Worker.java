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

/** One porthole process, and the blocks and bytes on its pipes. It belongs to one loop at a time. */
final class Worker {
    private static final Duration EXIT_TIME = Duration.ofSeconds(2);

    private final Child child;
    private final int generation;
    /** Takes the request id for the log lines of its stderr. */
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

    /** Takes it over for one request. */
    void beginOn(Loop next, String requestId) {
        if (isProven()) {
            child.expectReadsOn(next);
        }
        tagStderr.accept(requestId);
        loop = next;
        heard = unread.hasRemaining();
    }

    /** How many restarts of its porthole came before it. */
    int generation() {
        return generation;
    }

    /** Whether it has written anything in answer to this request. */
    boolean wasHeard() {
        return heard;
    }

    /** Whether it has ever answered a request in full. */
    boolean isProven() {
        return answered > 0;
    }

    void markProven() {
        answered++;
    }

    /**
     * Whether it has answered its {@code max-requests}, or has used half of its {@code cpu}. That limit is for its whole life,
     * and would otherwise end it in the middle of some innocent request.
     */
    boolean hasServedItsTime(ProgramLimits limits) {
        return limits.maxRequests().filter(most -> answered >= most).isPresent()
                || limits.cpu()
                        .filter(most -> isProven()
                                && child.processorTime().multipliedBy(2).compareTo(most) > 0)
                        .isPresent();
    }

    /** Whether it has exited, or has written something that nobody asked for. */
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

    /** {@code onPart} is shown each read that the block does not end in, since the parser is left holding that. */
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

    /** Up to {@code most} bytes of output, or an empty buffer at its end. */
    CompletableFuture<ByteBuffer> read(long most) {
        return fill().thenApply(more -> take((int) Math.min(most, unread.remaining())));
    }

    /** The next {@code count} bytes, if they have all been read from the pipe already. */
    Optional<ByteBuffer> takeIfRead(long count) {
        return count <= unread.remaining() ? Optional.of(take((int) count)) : Optional.empty();
    }

    /** Fails with how the process ended, now that its output has. */
    <T> CompletableFuture<T> gone(String when) {
        return loop.within(EXIT_TIME, child.exit(), TimeoutException::new)
                .handle((exit, late) -> late == null ? exit.toString() : "closed its stdout")
                .thenCompose(how -> failedFuture(new Failure(502, "it " + how + " " + when)));
    }

    void closeInput() {
        child.closeInput();
    }

    /** Asks it to exit, by closing its stdin, and ends it if it does not. Any thread may call this. */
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
