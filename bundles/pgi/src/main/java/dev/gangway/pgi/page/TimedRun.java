package dev.gangway.pgi.page;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import dev.gangway.internal.web.Admission;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.load.CircuitBreaker;
import dev.gangway.pgi.load.RunMeter;
import dev.gangway.pgi.load.RunTimer;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.porthole.RunServices;
import dev.gangway.pgi.run.AsyncSemaphore;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.PageScope;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.run.RunResult;
import dev.gangway.pgi.sales.SalesLines;
import dev.gangway.pgi.session.RunTelegramHandler;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.Uncacheable;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One run of a porthole and its pipes, limited by the porthole's circuit breaker, its timeout and the memory budget. It may outlast
 * the page that began it.
 */
final class TimedRun {
    /** This is about the size of a run's futures, its timer, its place in a queue and the buffer of its environment. */
    private static final int RUN_BYTES = 3 * 1024;

    /**
     * A byte of an argument may take this many on its way to the porthole, since it is escaped and then held in a builder and in a
     * buffer.
     */
    private static final int ARGUMENT_COPIES = 12;

    private final PipeChain chain;
    private final RunTelegramHandler telegrams;
    private final Run run;
    private final CompletableFuture<Output> output = new CompletableFuture<>();
    private final CompletableFuture<RunResult> result =
            output.whenComplete(this::finish).thenApply(this::resultOf);
    private CircuitBreaker.@Nullable Permit permit;
    private long begun;
    private boolean answered;

    private Optional<SalesLines> salesLines = Optional.empty();

    TimedRun(
            PipeChain chain,
            RunEnvironment environment,
            Body body,
            RunTelegramHandler telegrams,
            PageScope page,
            Loop loop,
            Deadline deadline) {
        this.chain = chain;
        this.telegrams = telegrams;
        CompletableFuture<Void> over = new CompletableFuture<>();
        MemoryAccount memory = MemoryBudget.HEAP.open(MemoryUse.FRAGMENT, loop, () -> {
            output.completeExceptionally(new MemoryShortage());
            over.complete(null);
        });
        over.thenRun(memory::close);
        RunTimer timer = new RunTimer(
                loop, chain.timeout(), deadline.end(), () -> output.completeExceptionally(deadline.missed()));
        RunMeter.Ticket ticket = chain.meter().open(timer);
        this.run = new Run(environment, body, telegrams, page, loop, memory, timer, ticket, over);
    }

    /** Starts the run as soon as it has one of its page's {@code permits}, and has been admitted. */
    void start(AsyncSemaphore permits, Admission admission, RunServices services, Predicate<OutputHead> keepable) {
        CompletableFuture<Output> work = Futures.attempt(() -> {
            begun = run.loop().nanoTime();
            permit = chain.breaker().acquire(run.environment().inputHash());
            run.timer().resume(chain.meter().allowance());
            return work(permits, admission, services, keepable);
        });
        run.loop().when(work, output::complete, output::completeExceptionally);
    }

    CompletableFuture<RunResult> result() {
        return result;
    }

    /** Tells whether the run is in a queue, and has not yet been given to the porthole. */
    boolean isWaitingToBegin() {
        return run.timer().isPaused() && !answered;
    }

    /** Tells whether the run has spent some of its time in a queue. */
    boolean hasWaited() {
        return run.timer().hasPaused();
    }

    /** Stops the run, unless it has made its output. */
    void fail(Throwable why) {
        output.completeExceptionally(why);
    }

    private CompletableFuture<Output> work(
            AsyncSemaphore permits, Admission admission, RunServices services, Predicate<OutputHead> keepable) {
        long variables = Request.footprint(run.environment().request());
        run.memory().charge(RUN_BYTES + variables);
        return permits.take(run, Integer.MAX_VALUE, run.ticket())
                .thenCompose(permitted -> {
                    run.over().thenRun(permits::leave);
                    return admit(admission);
                })
                .thenCompose(admitted -> {
                    run.memory()
                            .charge(2 * variables
                                    + argumentBytes(run.environment().position()));
                    run.ticket().begin();
                    return chain.run(run, services, keepable, this::onAnswer);
                });
    }

    /** The run keeps its place until it has made its output. A download that it then streams needs none. */
    private CompletableFuture<?> admit(Admission admission) {
        Admission.Source source = chain.admittedAs().orElse(null);
        if (source == null) {
            return Futures.done();
        }
        CompletableFuture<Subscription> place =
                admission.enter(source, run.page().requestFor(run, "/", Map.of(), Bytes.empty()));
        place.thenAccept(held -> output.whenComplete((made, failure) -> held.close()));
        if (place.isDone()) {
            return place;
        }
        run.ticket().enqueued();
        return place.thenRun(() -> {
            if (output.isDone()) {
                throw new Failure(Failure.Kind.ABANDONED, "its page gave up just as the run was admitted");
            }
            run.ticket().dequeued();
        });
    }

    /** The sales lines are learned from the head, and so are known before the worker is free for the next run in its queue. */
    private void onAnswer(OutputHead head) {
        answered = true;
        salesLines = chain.knownSales().learn(head);
    }

    private void finish(@Nullable Output made, @Nullable Throwable failure) {
        if (permit != null) {
            permit.end(run.timer().isPaused() ? CircuitBreaker.Outcome.NOT_TRIED : CircuitBreaker.Outcome.of(failure));
            if (!isWaitingToBegin()) {
                chain.log().ran(run.loop().nanoTime() - begun, failure == null);
            }
        }
        if (failure != null && isRefusal(Failure.from(failure, 502).kind())) {
            chain.meter().countRefusal();
        }
        run.timer().stop();
        run.ticket().close(false);
        if (!(made instanceof Output.Streamed)) {
            run.over().complete(null);
        }
    }

    private static boolean isRefusal(Failure.Kind kind) {
        return kind == Failure.Kind.NOT_ADMITTED || kind == Failure.Kind.OVERLOADED;
    }

    private RunResult resultOf(Output made) {
        Optional<Miss> objection = telegrams.wasUsed()
                ? Optional.of(Uncacheable.TELEGRAM.miss())
                : made.head().objection();
        boolean partial = objection.isEmpty() && made instanceof Output.Streamed;
        return new RunResult(made, partial ? Optional.of(Uncacheable.NOT_WHOLE.miss()) : objection, salesLines);
    }

    /** Returns about how much memory the arguments take once they have been spelled out for a porthole. */
    private static long argumentBytes(Position position) {
        long bytes = 0;
        for (Position.Argument argument : position.arguments()) {
            bytes += (long) ARGUMENT_COPIES
                    * (argument.name().text().length() + argument.value().length());
        }
        return bytes;
    }
}
