package dev.gangway.pgi.policy;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.cache.CacheLookup;
import dev.gangway.pgi.cache.CachePolicy;
import dev.gangway.pgi.cache.Fetched;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.run.RunResult;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.sales.SalesLine;
import dev.gangway.pgi.sales.SalesLines;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.Uncacheable;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The rules of a porthole's sales lines, applied to one include of that porthole. A cached output is called a product. */
public final class SalesPolicy implements CachePolicy<Output> {
    /** The include that wants the porthole's output, and that can run the porthole. */
    public interface Source {
        /** Returns why the page's route or request keeps this include from the cache, if they do. */
        Optional<Miss> objection();

        /** Runs the porthole with nothing but the product's request. A renewal belongs to no visitor. */
        CompletableFuture<RunResult> runProduct(ProductRequest request, boolean renewal);

        /** Runs the porthole with the visitor's whole request. */
        CompletableFuture<Output> runWithWholeRequest(Optional<Key> product, boolean wantsSalesLines);
    }

    private final Source source;
    private final PipeChain chain;
    private final PageContext context;
    private final Position position;
    private SalesLines lines = SalesLines.NONE;
    private Optional<SalesLine> line = Optional.empty();
    private @Nullable ProductKey key;

    public SalesPolicy(Source source, PipeChain chain, PageContext context, Position position) {
        this.source = source;
        this.chain = chain;
        this.context = context;
        this.position = position;
    }

    /** Returns the request of the product that was asked for, or null if the porthole was given the whole request. */
    public @Nullable ProductRequest product() {
        return key == null ? null : key.request();
    }

    /** Returns the sales line that was chosen. There is one whenever there is a {@link #product}. */
    public SalesLine line() {
        return line.orElseThrow();
    }

    /** Returns that line as its author wrote it, as {@link Octets}. */
    public String lineText() {
        return lines.texts().get(lines.indexOf(line()));
    }

    /** Whether every visitor who asks for the page's URL gets the same product. */
    public boolean isSameForAll(boolean sameLanguage) {
        return !lines.isPersonal(sameLanguage);
    }

    /** This also chooses the sales line afresh, since the porthole's lines may have changed during a wait. */
    @Override
    public Optional<Miss> objection() {
        lines = chain.knownSales().salesLines();
        line = lines.choose(context, position);
        key = null;
        Optional<Miss> ofPage = source.objection();
        if (ofPage.isPresent()) {
            return ofPage;
        } else if (line.isEmpty()) {
            return Optional.of(lines.isEmpty() ? chain.knownSales().whyNone() : Uncacheable.NO_LINE_HOLDS.miss());
        }
        return lacksLifetime(line.get());
    }

    @Override
    public ProductKey key() {
        if (key == null) {
            SalesLine chosen = line.orElseThrow();
            key = new ProductKey(
                    chain.version(),
                    lines.indexOf(chosen),
                    ProductRequest.of(chosen, context, position),
                    chain.producer().url());
        }
        return key;
    }

    @Override
    public Set<Key> knownTags() {
        return line.orElseThrow().lifetime().tags();
    }

    /** The cache keeps a stale product only for as long as its {@code x-stale} lets it stand in. */
    @Override
    public boolean mayServeWhileRenewing(Output stale, long overdue) {
        return true;
    }

    @Override
    public boolean mayServeOnError(Output stale, long overdue) {
        return true;
    }

    /** While the breaker is open, the one run that it lets through is a probe that may well hang, so nobody waits for it. */
    @Override
    public boolean mayShareFetch(boolean hasStale) {
        return !chain.breaker().isOpenFor(RunEnvironment.of(key().request(), "").inputHash());
    }

    /** A product's run is told only what is in its key. */
    @Override
    public boolean isPersonal() {
        return false;
    }

    /** An error is never stored under a sales line, so without this a failing porthole would keep each waiter for several timeouts. */
    @Override
    public Optional<Failure> failureIn(Output output) {
        return output.error();
    }

    @Override
    public CompletableFuture<Output> pass() {
        key = null;
        return source.runWithWholeRequest(line.map(SalesLine::product), lines.isEmpty());
    }

    @Override
    public CompletableFuture<Fetched<Output>> fetch(
            CacheLookup.Phase phase, @Nullable Output stale, boolean hasStandIn) {
        return source.runProduct(key().request(), phase == CacheLookup.Phase.RENEW)
                .thenApply(result -> new Fetched<>(result.output(), decide(result, line.orElseThrow()), false));
    }

    private Fetched.Decision decide(RunResult result, SalesLine chosen) {
        OutputHead head = result.output().head();
        // A run that was not shown the visitor's cookies and preferons takes the visitor for a stranger, and what it
        // sets would replace them.
        if (head.changesSession()
                || (head.changesVisitor() && !chosen.vary().variables().contains("HTTP_COOKIE"))) {
            Miss why = Uncacheable.NEEDS_WHOLE_REQUEST.miss(chosen.product());
            chain.log().complainOnce(why.text());
            return new Fetched.Refuse(why, Fetched.Consequence.PASS);
        } else if (result.objection().isPresent()) {
            return new Fetched.Refuse(
                    result.objection().get(),
                    head.status() < 500 ? Fetched.Consequence.FETCH_ALONE : Fetched.Consequence.NONE);
        }
        SalesLines stated = result.salesLines().orElse(lines);
        Optional<SalesLine> now = lines.counterpart(chosen, stated);
        Optional<Miss> objection = now.isPresent()
                ? lacksLifetime(now.get())
                : Optional.of(stated.isEmpty() ? chain.knownSales().whyNone() : Uncacheable.SALES_LINES_CHANGED.miss());
        return objection.isPresent()
                ? new Fetched.Refuse(objection.get(), Fetched.Consequence.DROP_STALE)
                : new Fetched.Keep(now.orElseThrow().lifetime());
    }

    private static Optional<Miss> lacksLifetime(SalesLine line) {
        return line.lifetime().isNone()
                ? Optional.of(Uncacheable.LINE_WITHOUT_LIFETIME.miss(line.product()))
                : Optional.empty();
    }
}
