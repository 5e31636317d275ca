package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.cache.ProductKey;
import dev.gangway.pgi.cache.UncacheableKeys;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.sales.SalesLine;
import dev.gangway.pgi.sales.SalesLines;
import dev.gangway.pgi.wire.Position;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Runs a chain for one product, and stores what it makes or remembers why it cannot. {@code line} is one of {@code lines}. */
record ProductRun(
        FragmentFetcher fetcher, PipeChain chain, Fragment fragment, ProductKey key, SalesLines lines, SalesLine line) {
    private static final Logger LOG = LoggerFactory.getLogger(ProductRun.class);

    ProductCache.Share share() {
        return fetcher.assembler().cache().share(key, line.lifetime());
    }

    boolean isBreakerOpen() {
        return chain.breaker().isOpenFor(environment().inputHash());
    }

    /** Runs it. Only the {@code lead} of those who want the product stores it. */
    CompletableFuture<FetchedOutput> make(Optional<ProductCache.PendingProduct> lead, Deadline deadline) {
        return make(lead, PageRuns.Purpose.PRODUCT, deadline);
    }

    /** Replaces a stale product in the background, unless that is under way. */
    void renew() {
        Optional<ProductCache.PendingProduct> lead = share().lead();
        if (lead.isPresent()) {
            fetcher.loop()
                    .when(
                            make(lead, PageRuns.Purpose.RENEWAL, new Deadline(fetcher.loop(), chain.timeout())),
                            this::renewed,
                            thrown -> notRenewed(Failure.from(thrown, 502)));
        }
    }

    /**
     * Whether the output must be dropped. A run that was not shown the visitor's cookies and preferons takes them for a
     * stranger, and what it sets would replace their own.
     */
    boolean needsWholeRequest(Output output) {
        OutputHead head = output.head();
        return head.changesSession()
                || (head.changesVisitor() && !line.vary().variables().contains("HTTP_COOKIE"));
    }

    private void renewed(FetchedOutput fetched) {
        fetched.output().discard();
        if (fetched.output().head().status() >= 500) {
            notRenewed(new Failure(
                    502, "it answered with status " + fetched.output().head().status()));
        }
    }

    private void notRenewed(Failure failure) {
        reportHidden(failure, chain, fragment, fetcher.page().request());
    }

    /** Tells of a failure that the visitor does not see. Refusals are counted, and would otherwise take a line for each hit. */
    static void reportHidden(Failure failure, PipeChain chain, Fragment fragment, Request request) {
        if (failure.status() != 503) {
            chain.log().failed(failure.getMessage());
            Position position = fragment.position();
            request.log(LOG, Level.WARN).log(
                    "porthole {} at {}: {}; its stale product stands in",
                    position.key(),
                    position.path(),
                    failure.getMessage());
        }
    }

    /** The product's request is all that it is made from. */
    private RunEnvironment environment() {
        return RunEnvironment.of(key.request(), fetcher.assembler().software());
    }

    private CompletableFuture<FetchedOutput> make(
            Optional<ProductCache.PendingProduct> lead, PageRuns.Purpose purpose, Deadline deadline) {

        return Futures.attempt(() -> fetcher.runs()
                        .start(chain, fragment, environment(), Bytes.empty(), purpose, deadline)
                        .result())
                .thenCompose(result -> keep(result, lead))
                .whenComplete((fetched, failure) -> {
                    if (failure != null) {
                        lead.ifPresent(pending -> pending.fail(Failure.from(failure, 502)));
                    }
                });
    }

    private CompletableFuture<FetchedOutput> keep(TimedRun.Result result, Optional<ProductCache.PendingProduct> lead) {
        Output output = result.output();
        Optional<SalesLine> now = lines.counterpart(line, chain.knownSales().learn(output.head(), lines));
        remember(result);
        Optional<String> objection = result.objection().or(() -> objection(now));
        if (objection.isPresent()) {
            lead.ifPresent(
                    output.head().status() >= 500
                            ? pending -> pending.fail(new Failure(502, objection.get()))
                            : ProductCache.PendingProduct::discard);
            return completedFuture(uncached(output, objection.get()));
        } else if (lead.isEmpty()) {
            return completedFuture(
                    uncached(output, "an earlier run could not be stored, so it did not wait for another's"));
        }
        return fetcher.loop()
                .resume(lead.get().store(output, now.orElseThrow().lifetime()))
                .thenApply(stored -> stored
                        ? FetchedOutput.product(output, Trace.Verdict.STORED, key.request(), lines)
                        : uncached(output, "it was purged, or its file changed, while it ran"));
    }

    private void remember(TimedRun.Result result) {
        UncacheableKeys uncacheable = fetcher.assembler().uncacheable();
        if (needsWholeRequest(result.output())) {
            uncacheable.remember(key, UncacheableKeys.Reason.NEEDS_WHOLE_REQUEST);
            fragment.omit(new Omission(
                    "its product " + line.product()
                            + " set a cookie or changed the session, though it was not shown the visitor's; that run was dropped, and it"
                            + " is run with the whole request and not cached; have its sales line's when leave such requests out",
                    true));
        } else if (result.objection().isEmpty()) {
            uncacheable.forget(key);
        } else if (result.output().head().status() < 500) {
            uncacheable.remember(key, UncacheableKeys.Reason.NOT_STORABLE);
        }
    }

    private Optional<String> objection(Optional<SalesLine> now) {
        if (now.isEmpty()) {
            return Optional.of(chain.knownSales().mistake().orElse("its sales lines have changed"));
        }
        return now.get().lifetime().isNone()
                ? Optional.of("its sales line no longer has a lifetime")
                : Optional.empty();
    }

    private FetchedOutput uncached(Output output, String why) {
        return FetchedOutput.uncached(output, why, key.request());
    }
}
