package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Runs chains for one page, each within its timeout, and carries out what their headers ask. A run that has begun is let
 * finish if the visitor leaves: it may be writing something, others may be waiting for it, and its worker is worth keeping.
 */
final class PageRuns {
    /** A page with thousands of includes takes turns, and so cannot fill the queues by itself. */
    private static final int AT_ONCE = 64;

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
        Run run = new Run(environment, body, telegramHandler, shared.scope(), loop, new CompletableFuture<>());
        CompletableFuture<Output> output = permits.take(run, Integer.MAX_VALUE).thenCompose(permitted -> {
            run.over().thenRun(permits::leave);
            return chain.run(run, assembler.services(), purpose != Purpose.ORDINARY);
        });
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

    <T> CompletableFuture<T> within(PipeChain chain, long begun, CompletableFuture<T> future) {
        Duration left = chain.timeout().minusNanos(System.nanoTime() - begun);
        return loop.within(
                left,
                future,
                () -> new Failure(
                        504,
                        "it did not finish within " + Times.format(chain.timeout())
                                + "; raise its timeout, or make it faster"));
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
