package dev.gangway.pgi.worker;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.process.Exit;
import dev.gangway.api.site.Limits;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.TelegramHandler;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.BlockParser;
import dev.gangway.pgi.wire.ResponseBlock;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One request to a worker, and its response.
 *
 * <pre>
 * &lt; environment block, body
 * &gt; telegram requests     none or more times,
 * &lt; their answers         in turn
 * &gt; response block, body
 * </pre>
 *
 * The request is written while the response is read, so a porthole that answers without reading cannot deadlock.
 */
final class WorkerExchange {
    /** The state in which an exchange leaves its worker. */
    enum Ending {
        /** The worker may take another request. */
        REUSABLE,
        /** The worker answered, but must not be given another request. */
        SPENT,
        /** The worker did not answer in full. */
        BROKEN
    }

    private static final Duration LAST_WRITE_TIME = Duration.ofSeconds(1);

    private final Worker worker;
    private final Run run;
    private final Loop loop;
    private final boolean persistent;
    private final Limits limits;
    private final Consumer<Ending> onEnd;
    private CompletableFuture<Void> writing = Futures.done();
    private @Nullable Block response;
    private boolean consumed;
    private boolean ended;

    /**
     * Makes an exchange. {@code onEnd} is called once, on the run's loop. A worker that is not {@code persistent} gets
     * only this request.
     */
    WorkerExchange(Worker worker, Run run, boolean persistent, Limits limits, Consumer<Ending> onEnd) {
        this.worker = worker;
        this.run = run;
        this.loop = run.loop();
        this.persistent = persistent;
        this.limits = limits;
        this.onEnd = onEnd;
    }

    CompletableFuture<Response> hold() {
        worker.beginOn(loop, run.page().requestId());
        writing = worker.write(run.environment().encode(run.body().length()));
        if (run.body().length() > 0) {
            writing = writing.thenCompose(sent -> Bodies.pump(loop, run.body(), worker::write));
        }
        run.over().thenRun(() -> end(Ending.BROKEN));
        return loop.repeat(() -> worker.readBlock(parser(), part -> run.memory().charge(Headers.footprintOfLines(part)))
                        .thenCompose(this::hear))
                .thenApply(done -> respond(requireNonNull(response)))
                .whenComplete((answer, failure) -> {
                    if (failure != null) {
                        end(Ending.BROKEN);
                    }
                });
    }

    /** Makes a parser with room for telegrams of three times the session's size, since escaping can triple a value. */
    private BlockParser parser() {
        return new BlockParser(limits.responseHead(), 3L * limits.sessionSize());
    }

    private CompletableFuture<Boolean> hear(Block block) {
        if (!TelegramHandler.isRequest(block)) {
            response = block;
            return completedFuture(false);
        }
        Iterator<Block.Line> requests = block.lines().iterator();
        writing = writing.thenCompose(sent -> loop.repeat(() -> run.telegramHandler()
                .answer(run.environment().position().key(), requests.next())
                .thenCompose(answer -> tell(answer, !requests.hasNext()))
                .thenApply(told -> requests.hasNext())));
        return writing.handle((sent, closedItsStdin) -> true);
    }

    /**
     * Writes the answer to one telegram request. Answers are written one at a time to bound memory, since a small block
     * can ask for many large values.
     */
    private CompletableFuture<Void> tell(List<Block.Line> answer, boolean last) {
        ByteBuffer bytes = new Block(answer).encode();
        return last
                ? worker.write(bytes)
                : worker.write(bytes.limit(bytes.limit() - "\r\n".length())).exceptionally(closedItsStdin -> null);
    }

    private Response respond(Block block) {
        ResponseBlock head = ResponseBlock.of(block);
        if (persistent && head.length() == Body.UNKNOWN) {
            throw new Failure(502, "it sent no Content-Length, which normal and wide mode need; add it");
        }
        long sent = run.body().length();
        consumed = sent == 0 || block.first("x-consumed").equals(Optional.of(Long.toString(sent)));
        if (!persistent) {
            writing.thenRun(worker::closeInput);
        }
        Optional<ByteBuffer> whole =
                head.length() == Body.UNKNOWN ? Optional.empty() : worker.takeIfRead(head.length());
        whole.ifPresent(bytes -> answered());
        return head.with(
                whole.isPresent() ? Bytes.of(List.of(whole.get())) : new Answer(head.length(), head.status() >= 400));
    }

    /**
     * Ends the exchange after a complete response. Before the worker is reused this waits briefly for the last write,
     * whose completion may be reported after the worker has read it.
     */
    private void answered() {
        if (ended) {
            return;
        }
        worker.markProven();
        if (!persistent || !consumed) {
            end(Ending.SPENT);
            return;
        }
        ended = true;
        loop.when(
                loop.within(LAST_WRITE_TIME, writing, TimeoutException::new),
                sent -> onEnd.accept(Ending.REUSABLE),
                unsent -> onEnd.accept(Ending.SPENT));
    }

    private void end(Ending ending) {
        if (!ended) {
            ended = true;
            onEnd.accept(ending);
        }
    }

    /** The body of a response that has not fully arrived yet. */
    private final class Answer implements Body {
        private final long length;
        private final boolean statedError;
        private long received;

        Answer(long length, boolean statedError) {
            this.statedError = statedError;
            this.length = length;
        }

        @Override
        public long length() {
            return length;
        }

        @Override
        public CompletableFuture<ByteBuffer> read() {
            if (received == length) {
                return completedFuture(Body.end());
            }
            return worker.read(length == UNKNOWN ? Long.MAX_VALUE : length - received)
                    .thenCompose(piece -> {
                        received += piece.remaining();
                        if (received == length) {
                            answered();
                        }
                        return piece.hasRemaining() ? completedFuture(piece) : atEndOfFile();
                    });
        }

        /**
         * Handles the end of the worker's output. Without a Content-Length, only the exit status distinguishes a
         * complete body from a crash.
         */
        private CompletableFuture<ByteBuffer> atEndOfFile() {
            if (length != UNKNOWN) {
                return worker.gone("after " + received + " of its " + length + " bytes");
            }
            return loop.resume(worker.exit()).thenCompose(exit -> {
                if (statedError ? exit instanceof Exit.Signal : !exit.isSuccess()) {
                    return worker.gone("in the middle of its body");
                }
                answered();
                return completedFuture(Body.end());
            });
        }

        @Override
        public void close() {
            loop.run(() -> end(Ending.BROKEN));
        }
    }
}
