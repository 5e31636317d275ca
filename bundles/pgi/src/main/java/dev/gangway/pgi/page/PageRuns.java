package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryBudget;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.memory.MemoryUse;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.AsyncSemaphore;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.PageScope;
import dev.gangway.pgi.run.PortholeLog;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.session.RunTelegramHandler;
import dev.gangway.pgi.session.SessionChange;
import dev.gangway.pgi.session.SessionCookie;
import dev.gangway.pgi.session.Telegrams;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Position;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Runs chains for one page, each within its timeout, and carries out what their headers ask. A run that has begun is let
 * finish if the visitor leaves: it may be writing something, others may be waiting for it, and its worker is worth keeping.
 */
final class PageRuns {
    /** A page with thousands of includes takes turns, and so cannot fill the queues by itself. */
    private static final int AT_ONCE = 64;

    /** A run's futures, timer and place in a queue, and the buffer of its environment. */
    private static final int RUN_BYTES = 3 * 1024;

    /** An argument as a run is told it: escaped, in a builder and in a buffer. */
    private static final int ARGUMENT_COPIES = 12;

    /** Why a chain is run. */
    enum Purpose {
        ORDINARY,
        PRODUCT,
        /** To replace a stale product. The page does not wait for it, so it has no visitor. */
        RENEWAL
    }

    /** What a run made, and why that must not be stored, if it must not. */
    record Made(Output output, Optional<String> objection) {}

    private final PageAssembler assembler;
    private final Request request;
    private final VisitorSession visitor;
    private final Loop loop;
    private final List<String> cookies = new ArrayList<>();
    private final Set<CompletableFuture<?>> waits = new HashSet<>(0);
    private @Nullable Shared shared;

    /** What the runs of one page have in common. A page that runs nothing never makes it. */
    private record Shared(PageScope scope, Telegrams telegrams, AsyncSemaphore permits) {}

    PageRuns(PageAssembler assembler, Request request, VisitorSession visitor) {
        this.assembler = assembler;
        this.request = request;
        this.visitor = visitor;
        this.loop = request.loop();
    }

    /** The Set-Cookie headers of every fragment so far. */
    List<String> cookies() {
        return cookies;
    }

    /** Runs {@code chain} in what is left of its timeout, which began at {@code begun}. */
    CompletableFuture<Made> run(
            PipeChain chain, Fragment fragment, RunEnvironment environment, Body body, Purpose purpose, long begun) {
        if (request.ended().isDone()) {
            return failedFuture(new Failure(503, "the visitor has gone"));
        }
        if (shared == null) {
            shared = new Shared(
                    new PageScope(request.ended()),
                    new Telegrams(assembler.store(), visitor, loop),
                    new AsyncSemaphore(AT_ONCE));
        }
        AsyncSemaphore permits = shared.permits();
        Optional<Telegrams> telegrams = purpose == Purpose.RENEWAL ? Optional.empty() : Optional.of(shared.telegrams());
        RunTelegramHandler telegramHandler = new RunTelegramHandler(telegrams, fragment, chain.log()::complain);
        CompletableFuture<Output> output = new CompletableFuture<>();
        CompletableFuture<Void> over = new CompletableFuture<>();
        MemoryAccount memory = MemoryBudget.HEAP.open(MemoryUse.FRAGMENT, loop, () -> {
            output.completeExceptionally(new MemoryShortage());
            over.complete(null);
        });
        memory.charge(RUN_BYTES + Request.footprint(environment.request()));
        over.thenRun(memory::close);
        Run run = new Run(environment, body, telegramHandler, shared.scope(), loop, memory, over);
        loop.when(
                permits.take(run, Integer.MAX_VALUE).thenCompose(permitted -> {
                    over.thenRun(permits::leave);
                    memory.charge(toldBytes(environment));
                    return chain.run(run, assembler.services(), purpose != Purpose.ORDINARY);
                }),
                output::complete,
                output::completeExceptionally);
        return within(chain, begun, output)
                .thenCompose(made -> (purpose == Purpose.RENEWAL ? Futures.done() : obey(made.head(), chain.log()))
                        .thenApply(done -> made))
                .whenComplete((made, failure) -> {
                    chain.log().ran(System.nanoTime() - begun);
                    if (!(made instanceof Output.Streamed)) {
                        run.over().complete(null);
                    }
                })
                .thenApply(made -> new Made(made, objection(made, telegramHandler)));
    }

    /** What the environment takes once it has been spelled out for a porthole. */
    private static long toldBytes(RunEnvironment environment) {
        long bytes = 2 * Request.footprint(environment.request());
        for (Position.Argument argument : environment.position().arguments()) {
            bytes += (long) ARGUMENT_COPIES
                    * (argument.name().text().length() + argument.value().length());
        }
        return bytes;
    }

    /** Whether any run has begun. One may outlast the page. */
    boolean hasRun() {
        return shared != null;
    }

    /** Fails all that the page is waiting for, which stops its runs. */
    void fail(Throwable why) {
        List.copyOf(waits).forEach(wait -> wait.completeExceptionally(why));
    }

    <T> CompletableFuture<T> within(PipeChain chain, long begun, CompletableFuture<T> future) {
        Duration left = chain.timeout().minusNanos(System.nanoTime() - begun);
        CompletableFuture<T> wait = loop.within(
                left,
                future,
                () -> new Failure(
                        504,
                        "it did not finish within " + Times.format(chain.timeout())
                                + "; raise its timeout, or make it faster"));
        if (!wait.isDone()) {
            waits.add(wait);
            wait.whenComplete((value, failure) -> waits.remove(wait));
        }
        return wait;
    }

    private CompletableFuture<Void> obey(OutputHead head, PortholeLog log) {
        if (head.objection().isEmpty()) {
            return Futures.done();
        }
        for (String cookie : head.headers().all("set-cookie")) {
            if (SessionCookie.is(cookie)) {
                log.complain("it set the session's own cookie, which was dropped; use another name");
            } else {
                cookies.add(cookie);
            }
        }
        return head.changesSession() ? visitor.apply(SessionChange.of(head.headers(), log::complain)) : Futures.done();
    }

    private static Optional<String> objection(Output output, RunTelegramHandler telegramHandler) {
        if (telegramHandler.wasUsed()) {
            return Optional.of("it used a telegram");
        }
        return output instanceof Output.Streamed
                ? output.head().objection().or(() -> Optional.of("it is a burst over limits.fragment"))
                : output.head().objection();
    }
}
