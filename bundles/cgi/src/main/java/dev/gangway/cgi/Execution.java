package dev.gangway.cgi;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.process.Child;
import dev.gangway.api.process.Command;
import dev.gangway.api.process.Exit;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Script;
import dev.gangway.internal.text.WarnOnce;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * One run of a program: it is fed the request's body while its output is read, so neither can hold up the other. Once it
 * has {@link #answered} it may take one more timeout to exit, and the jobs that it leaves behind are left alone. If its
 * response is given up before that, it is either treated the same or its whole process group is ended, as
 * {@link OnDisconnect} says. Call it on the request's loop.
 */
final class Execution {
    private static final Logger LOG = LoggerFactory.getLogger(Execution.class);
    private static final WarnOnce FLAWS = new WarnOnce(LOG);

    /** A dying process closes its stdout just before it can be reaped. One that takes longer has closed it on purpose. */
    private static final Duration DYING_TIME = Duration.ofMillis(250);

    /** The most output that is read only to be dropped, as after HEAD, before the program is ended instead. */
    private static final int MOST_DROPPED = 1 << 20;

    private static final String STOPPED = "it was stopped, because its request ended or could not be read";

    private final Script script;
    private final Request request;
    private final Loop loop;
    private final Child child;
    private final StdinFeed stdin;

    /** Whether its exit status counts. */
    private final boolean checked;

    private boolean finishes;
    private CompletableFuture<?> lastRead = Futures.done();
    private @Nullable CompletableFuture<Void> drained;
    private long dropped;
    private boolean statedError;
    private State state = State.ANSWERING;

    private enum State {
        ANSWERING,
        ANSWERED,
        ABORTED
    }

    private Execution(Invocation call, Request request, Child child, StdinFeed stdin) {
        this.script = call.script();
        this.checked = script.output() == Script.Output.CHECKED;
        this.finishes = call.finishes();
        this.request = request;
        this.loop = request.loop();
        this.child = child;
        this.stdin = stdin;
        stdin.start(child);
        // A body that cannot be read must not look complete to the program, so then stdin stays open.
        loop.when(stdin.done(), done -> child.closeInput(), failure -> abort());
        request.ended().thenRun(this::abandon);
    }

    /** Starts the program as soon as it can, waiting one timeout at most for a slot. */
    static CompletableFuture<Execution> start(Launcher launcher, Invocation call, Request request) {
        Script script = call.script();
        CompletableFuture<Child> launch = launcher.launch(new Command(
                        script.program(),
                        script.arguments(),
                        call.environment().variables(),
                        call.folder(),
                        script.stderr())
                .limited(call.file(), script.limits())
                .repeating(call.environment().repeated()));
        StdinFeed stdin = new StdinFeed(request);
        if (call.finishes()) {
            stdin.outlastRequest();
            stdin.done().whenComplete((done, failure) -> launch.cancel(false));
        } else {
            request.ended().thenRun(() -> launch.cancel(false));
        }
        Supplier<Throwable> crowded = () -> new Failure(
                Failure.Kind.OVERLOADED,
                script.name() + ": no process slot was free for " + Times.format(script.timeout()) + "; raise "
                        + (script.limits().processes().isPresent() ? "its processes" : "limits.processes"));
        return request.loop()
                .within(script.timeout(), launch, crowded)
                .whenComplete((child, failure) -> {
                    if (failure != null) {
                        launch.cancel(false);
                        launch.thenAccept(Execution::end);
                        stdin.cancel();
                    }
                })
                .thenApply(child -> new Execution(call, request, child, stdin));
    }

    /** Logs the first mistake of this program that its response survives. */
    void overlook(String causeAndRemedy) {
        FLAWS.warn(script.name(), causeAndRemedy);
    }

    /** From now on it finishes though its response is given up. */
    void letFinish() {
        finishes = true;
    }

    /** The next piece of output. The end comes only if the program has not failed. */
    CompletableFuture<ByteBuffer> read() {
        if (state != State.ANSWERING) {
            return failedFuture(new Failure(Failure.Kind.BAD_ANSWER, script.name() + ": " + STOPPED));
        }
        CompletableFuture<ByteBuffer> next = child.output().read();
        lastRead = next;
        return unlessSilent(next, script.timeout())
                .thenCompose(piece -> piece.hasRemaining()
                        ? completedFuture(piece)
                        : verdict().thenApply(sound -> piece));
    }

    private CompletableFuture<Void> verdict() {
        CompletableFuture<?> wait = checked
                ? unlessSilent(child.exit(), script.timeout())
                : loop.within(DYING_TIME, child.exit(), TimeoutException::new).handle((exit, late) -> true);
        return wait.thenRun(
                () -> exit().filter(exit -> (checked && !statedError) ? !exit.isSuccess() : exit instanceof Exit.Signal)
                        .ifPresent(exit -> {
                            throw fail(Failure.Kind.BAD_ANSWER, exit + "; see what it wrote to stderr");
                        }));
    }

    /** After an error status, an exit code only says the same again. */
    void stated(int status) {
        statedError = status >= 400;
    }

    /** Returns a future that completes when the program has ended. */
    CompletableFuture<?> exited() {
        return child.exit();
    }

    /** How the program ended, if it has. */
    Optional<Exit> exit() {
        return child.exit().isDone() ? Optional.of(child.exit().join()) : Optional.empty();
    }

    /**
     * Says that the response needs no more output. The future completes when the response may end: at once, unless the
     * exit status counts, or the program is still reading a spooled body, which is deleted when the request ends.
     */
    CompletableFuture<Void> answered() {
        CompletableFuture<Void> rest = drain();
        Runnable release = () -> release("its response");
        if (checked) {
            return rest.thenRun(release);
        }
        return request.body() instanceof Bytes || stdin.done().isDone()
                ? Futures.done().thenRun(release)
                : unlessSilent(stdin.done(), script.timeout()).thenRun(release);
    }

    /** Drops the rest of the output, as soon as no other read is outstanding. */
    private CompletableFuture<Void> drain() {
        if (drained == null) {
            drained = lastRead.handle((piece, failure) -> true).thenCompose(free -> loop.repeat(this::drop));
        }
        return drained;
    }

    private CompletableFuture<Boolean> drop() {
        return (checked ? read() : loop.resume(child.output().read())).thenApply(piece -> {
            dropped += piece.remaining();
            if (dropped > MOST_DROPPED && !finishes) {
                abort();
                throw fail(
                        Failure.Kind.BAD_ANSWER,
                        "it writes on long after its response has ended; correct its Content-Length");
            }
            return piece.hasRemaining();
        });
    }

    private void release(String since) {
        if (state != State.ANSWERING) {
            return;
        }
        state = State.ANSWERED;
        loop.within(script.timeout(), child.exit(), () -> {
            request.log(LOG, Level.WARN).log(
                    "{}: still running {} after {}, and is ended; leave long work to a background job",
                    script.name(),
                    Times.format(script.timeout()),
                    since);
            abort();
            return new TimeoutException();
        });
    }

    /** Waits for {@code event} until the program has neither written nor read for its timeout. */
    private <T> CompletableFuture<T> unlessSilent(CompletableFuture<T> event, Duration limit) {
        return loop.within(limit, event, TimeoutException::new).exceptionallyCompose(failure -> {
            Throwable cause = Futures.cause(failure);
            if (state != State.ANSWERING || !(cause instanceof TimeoutException)) {
                boolean told = state == State.ANSWERING && cause instanceof IOException;
                return failedFuture(fail(Failure.Kind.BAD_ANSWER, told ? String.valueOf(cause.getMessage()) : STOPPED));
            }
            // After the exit, the launcher bounds the wait for output.
            Duration left =
                    child.exit().isDone() ? script.timeout() : script.timeout().minus(stdin.idle());
            if (left.compareTo(Duration.ZERO) > 0) {
                return unlessSilent(event, left);
            }
            abort();
            return failedFuture(fail(
                    Failure.Kind.TIMED_OUT,
                    "silent for " + Times.format(script.timeout())
                            + ", and was ended; make it answer sooner, or raise its timeout"));
        });
    }

    /** Gives the response up, and returns the failure that names the program. */
    Failure fail(Failure.Kind kind, String causeAndRemedy) {
        abandon();
        return new Failure(kind, script.name() + ": " + causeAndRemedy);
    }

    /** Nobody wants the response any more. Any thread may say so. */
    void abandon() {
        loop.run(() -> {
            if (state == State.ANSWERING && finishes) {
                release("its response was given up");
                drain();
            } else if (state == State.ANSWERING) {
                abort();
            }
        });
    }

    private void abort() {
        state = State.ABORTED;
        end(child);
    }

    private static void end(Child child) {
        child.terminate();
        child.output().close();
    }
}
