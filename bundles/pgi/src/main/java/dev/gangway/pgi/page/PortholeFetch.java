package dev.gangway.pgi.page;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.cache.CacheLookup;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.cache.Cacheable;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.cache.Requester;
import dev.gangway.pgi.policy.HttpPolicy;
import dev.gangway.pgi.policy.PrivateRequests;
import dev.gangway.pgi.policy.SalesPolicy;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.run.RunResult;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.Uncacheable;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Gets the output of one include of a porthole. It chooses the cache's policy, and runs the porthole when the cache asks for that. */
final class PortholeFetch implements Requester, SalesPolicy.Source {
    private static final Logger LOG = LoggerFactory.getLogger(PortholeFetch.class);

    final PortholeFetcher fetcher;
    final PipeChain chain;
    final Fragment fragment;
    final Deadline deadline;

    /** Whether this include is the one that is given the request's method, conditions and body. */
    final boolean addressed;

    private final boolean fronted;

    PortholeFetch(PortholeFetcher fetcher, PipeChain chain, Fragment fragment, Deadline deadline, boolean fronted) {
        this.fetcher = fetcher;
        this.chain = chain;
        this.fragment = fragment;
        this.deadline = deadline;
        this.fronted = fronted;
        this.addressed = fronted || fetcher.claimBody(chain, fragment.position());
    }

    /** Yields the output once the cookies and the changes to the session that it asks for have been made. */
    CompletableFuture<FetchedOutput> get() {
        CompletableFuture<FetchedOutput> fetching = lookUp();
        return Futures.hasSucceeded(fetching)
                        && !fetching.join().output().head().changesVisitor()
                ? fetching
                : fetching.thenCompose(fetched -> fetcher.changes.apply(fetched, fragment, chain.log()));
    }

    private CompletableFuture<FetchedOutput> lookUp() {
        if (!chain.knownSales().salesLines().isEmpty() || objection().isPresent()) {
            return bySalesLines();
        } else if (chain.cacheableUrl().isPresent()) {
            HttpPolicy policy = new HttpPolicy(new PortholeUrl(this));
            return new CacheLookup<>(fetcher.services.cache(), policy, this)
                    .start()
                    .thenApply(FetchedOutput::byHttpRules);
        }
        // A porthole without sales lines is given the whole request, with its preferons.
        fetcher.visitor.requireSession();
        return chain.knownSales().isUndiscovered() ? new SalesDiscovery(this).start() : bySalesLines();
    }

    CompletableFuture<FetchedOutput> bySalesLines() {
        SalesPolicy policy = salesPolicy();
        return new CacheLookup<>(fetcher.services.cache(), policy, this)
                .start()
                .thenApply(result -> new FetchedOutput(
                        result.value(),
                        result,
                        policy,
                        result.uncached() == null && policy.isSameForAll(fetcher.visitor.hasLanguageOfHeader())));
    }

    SalesPolicy salesPolicy() {
        return new SalesPolicy(this, chain, fetcher.context(), fragment.position());
    }

    @Override
    public Optional<Miss> objection() {
        if (fetcher.visitor.isUnread()) {
            chain.knownSales().salesLines().preferons().forEach(glob -> fetcher.visitor.requireSessionFor(glob.text()));
        }
        Optional<Miss> ofPage = fronted ? Optional.of(Uncacheable.FRONTED.miss()) : fetcher.objection;
        if (ofPage.isPresent()) {
            return ofPage;
        }
        Request request = fetcher.page.request();
        return addressed && request.body().length() > 0
                ? Optional.of(Uncacheable.REQUEST_BODY.miss())
                : PrivateRequests.reason(
                        chain.overrides(),
                        request,
                        fetcher.visitor,
                        fetcher.context().preferons());
    }

    @Override
    public CompletableFuture<RunResult> runProduct(ProductRequest request, boolean renewal) {
        return runForCache(RunEnvironment.of(request, fetcher.services.software()), renewal, head -> true)
                .thenApply(this::unlessMadeWithoutSession);
    }

    /** A run that has asked for a telegram may have been refused one of an unread session, and its output would then be a guess. */
    private RunResult unlessMadeWithoutSession(RunResult result) {
        if (fetcher.visitor.isUnread()
                && result.objection()
                        .filter(why -> why.reason() == Uncacheable.TELEGRAM)
                        .isPresent()) {
            result.output().discard();
            fetcher.visitor.requireSession();
        }
        return result;
    }

    CompletableFuture<RunResult> runForCache(
            RunEnvironment environment, boolean renewal, Predicate<OutputHead> storable) {
        return fetcher.runs()
                .start(chain, fragment, environment, Bytes.empty(), renewal ? null : deadline, storable)
                .result();
    }

    @Override
    public CompletableFuture<Output> runWithWholeRequest(Optional<Key> product, boolean wantsSalesLines) {
        return startWithWholeRequest(product, wantsSalesLines).result().thenApply(RunResult::output);
    }

    TimedRun startWithWholeRequest(Optional<Key> product, boolean wantsSalesLines) {
        fetcher.visitor.requireSession();
        PageContext context = fetcher.context();
        RunEnvironment environment = new RunEnvironment(
                addressed ? fetcher.page.forAddressee(context) : context.variables(),
                fragment.position(),
                context.preferons(),
                product,
                wantsSalesLines,
                fronted);
        Body body = addressed ? fetcher.page.request().body() : Bytes.empty();
        return fetcher.runs().start(chain, fragment, environment, body, deadline, head -> false);
    }

    @Override
    public Loop loop() {
        return fetcher.page.request().loop();
    }

    /** An output that comes after the deadline is discarded, since nobody will send it. */
    @Override
    public <V extends Cacheable> CompletableFuture<CacheResult<V>> awaitOwn(CompletableFuture<CacheResult<V>> fetch) {
        return fetcher.runs().within(deadline, fetch).whenComplete((inTime, failure) -> {
            if (failure != null) {
                fetch.thenAccept(late -> late.value().discard());
            }
        });
    }

    @Override
    public CompletableFuture<Optional<Failure>> awaitOther(CompletableFuture<Optional<Failure>> fetch) {
        return fetcher.runs().within(deadline, fetch);
    }

    @Override
    public void restartTimeout() {
        deadline.restart();
    }

    @Override
    public void reportHidden(Failure failure) {
        chain.log().failed(failure.getMessage());
        Position position = fragment.position();
        fetcher.page
                .request()
                .log(LOG, Level.WARN)
                .log(
                        "porthole {} at {}: {}; its stale product stands in",
                        position.key(),
                        position.path(),
                        failure.getMessage());
    }
}
