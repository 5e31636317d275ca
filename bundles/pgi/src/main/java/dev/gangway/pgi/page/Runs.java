package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.porthole.Chain;
import dev.gangway.pgi.run.Brief;
import dev.gangway.pgi.run.Head;
import dev.gangway.pgi.run.Journal;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.PageScope;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.Seats;
import dev.gangway.pgi.session.SessionChange;
import dev.gangway.pgi.session.SessionCookie;
import dev.gangway.pgi.session.Telegrams;
import dev.gangway.pgi.session.TelegraphOffice;
import dev.gangway.pgi.session.Visitor;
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
final class Runs {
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

    private final Assembler assembler;
    private final Request request;
    private final Visitor visitor;
    private final Loop loop;
    private final List<String> cookies = new ArrayList<>();
    private @Nullable Shared shared;

    /** What the runs of one page have in common. A page that runs nothing never makes it. */
    private record Shared(PageScope scope, Telegrams telegrams, Seats seats) {}

    Runs(Assembler assembler, Request request, Visitor visitor) {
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
    CompletableFuture<Made> run(Chain chain, Fragment fragment, Brief brief, Body body, Purpose purpose, long begun) {
        if (request.ended().isDone()) {
            return failedFuture(new Failure(503, "the visitor has gone"));
        }
        if (shared == null) {
            shared = new Shared(
                    new PageScope(request.ended()),
                    new Telegrams(assembler.store(), visitor, loop),
                    new Seats(AT_ONCE));
        }
        Seats seats = shared.seats();
        Optional<Telegrams> telegrams = purpose == Purpose.RENEWAL ? Optional.empty() : Optional.of(shared.telegrams());
        TelegraphOffice office = new TelegraphOffice(telegrams, fragment, chain.journal()::complain);
        Run run = new Run(brief, body, office, shared.scope(), loop, new CompletableFuture<>());
        CompletableFuture<Output> output = seats.take(run, Integer.MAX_VALUE).thenCompose(seated -> {
            run.over().thenRun(seats::leave);
            return chain.run(run, assembler.yard(), purpose != Purpose.ORDINARY);
        });
        return within(chain, begun, output)
                .thenCompose(made -> (purpose == Purpose.RENEWAL ? Futures.done() : obey(made.head(), chain.journal()))
                        .thenApply(done -> made))
                .whenComplete((made, failure) -> {
                    chain.journal().ran(System.nanoTime() - begun);
                    if (!(made instanceof Output.Streamed)) {
                        run.over().complete(null);
                    }
                })
                .thenApply(made -> new Made(made, objection(made, office)));
    }

    <T> CompletableFuture<T> within(Chain chain, long begun, CompletableFuture<T> future) {
        Duration left = chain.timeout().minusNanos(System.nanoTime() - begun);
        return loop.within(
                left,
                future,
                () -> new Failure(
                        504,
                        "it did not finish within " + Times.format(chain.timeout())
                                + "; raise its timeout, or make it faster"));
    }

    private CompletableFuture<Void> obey(Head head, Journal journal) {
        if (head.objection().isEmpty()) {
            return Futures.done();
        }
        for (String cookie : head.headers().all("set-cookie")) {
            if (SessionCookie.is(cookie)) {
                journal.complain("it set the session's own cookie, which was dropped; use another name");
            } else {
                cookies.add(cookie);
            }
        }
        return head.changesSession()
                ? visitor.apply(SessionChange.of(head.headers(), journal::complain))
                : Futures.done();
    }

    private static Optional<String> objection(Output output, TelegraphOffice office) {
        if (office.wasUsed()) {
            return Optional.of("it used a telegram");
        }
        return output instanceof Output.Streamed
                ? output.head().objection().or(() -> Optional.of("it is a burst over limits.fragment"))
                : output.head().objection();
    }
}
