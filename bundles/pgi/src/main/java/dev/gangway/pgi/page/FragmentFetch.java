package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.cache.ProductKey;
import dev.gangway.pgi.cache.UncacheableKeys;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.sales.SalesLine;
import dev.gangway.pgi.sales.SalesLines;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;

/** The getting of one fragment: from the cache, from a run that is under way, or from a run of its own. */
final class FragmentFetch {
    /** How long it waits for another request's run to learn the sales lines. There may be none, so the wait may be in vain. */
    private static final Duration DISCOVERY_WAIT = Duration.ofSeconds(3);

    /** The runs that leave a queue together must all have left before one asks again, or it is refused for their number. */
    private static final Duration WITHDRAWAL_TIME = Duration.ofMillis(50);

    private final FragmentFetcher fetcher;
    private final PipeChain chain;
    private final Fragment fragment;
    private final Deadline deadline;
    private final boolean fronted;
    private SalesLines salesLines = SalesLines.NONE;
    private Optional<SalesLine> line = Optional.empty();
    private boolean takesBody;
    private boolean waitedForLines;
    private boolean withdrawn;
    private int sharedRuns;

    FragmentFetch(FragmentFetcher fetcher, PipeChain chain, Fragment fragment, Deadline deadline, boolean fronted) {
        this.fronted = fronted;
        this.fetcher = fetcher;
        this.chain = chain;
        this.fragment = fragment;
        this.deadline = deadline;
    }

    CompletableFuture<FetchedOutput> get() {
        takesBody = fronted || fetcher.claimBody(chain, fragment.position());
        if (fronted) {
            choose();
            return await(ordinary("it is fronted").output());
        }
        return lookUp();
    }

    private CompletableFuture<FetchedOutput> lookUp() {
        choose();
        Optional<String> objection = bypass();
        if (objection.isEmpty() && salesLines.isEmpty() && chain.cacheableUrl().isPresent()) {
            return new PortholeSource(fetcher, chain, fragment, deadline, takesBody).fetch();
        } else if (objection.isEmpty()
                && salesLines.isEmpty()
                && chain.knownSales().isUndiscovered()) {
            return discover();
        }
        objection = objection.isPresent() ? objection : objectionOfLines();
        if (objection.isPresent()) {
            return await(ordinary(objection.get()).output());
        }
        SalesLine chosen = line.orElseThrow();
        ProductRequest request = ProductRequest.of(chosen, fetcher.context(), fragment.position());
        ProductKey key = new ProductKey(chain.version(), salesLines.indexOf(chosen), request);
        ProductCache.Found found = fetcher.assembler().cache().find(key);
        if (found == null) {
            return miss(key);
        }
        if (!found.fresh()) {
            productRun(key).renew();
        }
        Trace.Verdict verdict = found.fresh() ? Trace.Verdict.HIT : Trace.Verdict.STALE;
        return completedFuture(FetchedOutput.product(found.output(), verdict, request, salesLines));
    }

    private void choose() {
        salesLines = chain.knownSales().salesLines();
        line = salesLines.choose(fetcher.context(), fragment.position());
    }

    private Optional<String> bypass() {
        Optional<String> bypass = fetcher.page().bypass();
        return bypass.isEmpty() && takesBody && fetcher.page().request().body().length() > 0
                ? Optional.of("it is given the request's body")
                : bypass;
    }

    private Optional<String> objectionOfLines() {
        if (salesLines.isEmpty()) {
            return Optional.of("it offers no sales line");
        } else if (line.isEmpty()) {
            return Optional.of("the when of none of its sales lines holds");
        }
        return line.get().lifetime().isNone()
                ? Optional.of("the sales line of " + line.get().product()
                        + " has no last-checked, not-used-for or check-file")
                : Optional.empty();
    }

    /** Of the requests for one URL, the first learns the lines and the rest wait for it. Other URLs may be far quicker. */
    private CompletableFuture<FetchedOutput> discover() {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        Request request = fetcher.page().request();
        Optional<CompletableFuture<Void>> other =
                waitedForLines || chain.breaker().state().isAnyOpen()
                        ? Optional.empty()
                        : chain.knownSales()
                                .joinDiscovery(List.of(fragment.position(), request.path(), request.query()), ended);
        if (other.isEmpty()) {
            return Futures.attempt(this::runForLines).whenComplete((output, failure) -> ended.complete(null));
        }
        waitedForLines = true;
        CompletableFuture<Boolean> stillRunning = fetcher.loop()
                .within(DISCOVERY_WAIT, other.get(), TimeoutException::new)
                .handle((done, late) -> late != null);
        return fetcher.runs().within(deadline, stillRunning).thenCompose(gaveUp -> {
            if (gaveUp || !chain.knownSales().isUndiscovered()) {
                deadline.restart();
            }
            return lookUp();
        });
    }

    /** A run that is still in a queue when the lines become known leaves it, and asks for its product instead. */
    private CompletableFuture<FetchedOutput> runForLines() {
        OwnRun own = ordinary("it offers no sales line");
        Subscription watch = chain.knownSales().onDiscovery(() -> fetcher.loop().execute(() -> {
            if (own.run().isWaitingToBegin() && !own.output().isDone()) {
                choose();
                withdrawn = objectionOfLines().isEmpty();
                if (withdrawn) {
                    own.run().fail(new Failure(503, "it was withdrawn from its queue"));
                }
            }
        }));
        own.output().whenComplete((output, failure) -> watch.close());
        return await(own.output()).exceptionallyCompose(failure -> {
            // One whose turn came with the end of the run that brought the lines was refused, or begun late, before it
            // could be withdrawn.
            int status = Failure.from(failure, 502).status();
            boolean tooLate = own.run().isWaitingToBegin()
                    ? status == 503
                    : status == 504 && own.run().hasWaited();
            if (!withdrawn && !tooLate) {
                return failedFuture(failure);
            }
            CompletableFuture<Void> left = new CompletableFuture<>();
            fetcher.loop().after(WITHDRAWAL_TIME, () -> left.complete(null));
            return left.thenCompose(all -> {
                choose();
                if (objectionOfLines().isPresent()) {
                    return failedFuture(failure);
                }
                deadline.restart();
                return lookUp();
            });
        });
    }

    private CompletableFuture<FetchedOutput> miss(ProductKey key) {
        UncacheableKeys.Reason known = fetcher.assembler().uncacheable().find(key);
        if (known == UncacheableKeys.Reason.NEEDS_WHOLE_REQUEST) {
            return withWholeRequest();
        }
        ProductRun run = productRun(key);
        ProductCache.Share share = run.share();
        // Two rounds at most: a porthole that fails must not serve those who wait for it one by one.
        if (share.lead().isPresent() || known != null || run.isBreakerOpen() || sharedRuns++ == 2) {
            return fetcher.runs()
                    .await(deadline, run.make(share.lead(), deadline))
                    .thenCompose(fetched -> {
                        if (!run.needsWholeRequest(fetched.output())) {
                            return fetcher.changes().apply(fetched, fragment, chain.log());
                        }
                        fetched.output().discard();
                        deadline.restart();
                        return withWholeRequest();
                    });
        }
        return fetcher.runs().within(deadline, share.outcome()).thenCompose(stored -> {
            if (stored.isPresent()) {
                return completedFuture(
                        FetchedOutput.product(stored.get(), Trace.Verdict.SHARED, key.request(), salesLines));
            }
            if (share.failure().get().isEmpty()) {
                deadline.restart();
            }
            return lookUp();
        });
    }

    private CompletableFuture<FetchedOutput> withWholeRequest() {
        return await(ordinary("as a product it set a cookie or changed the session, so it is given the whole request")
                .output());
    }

    private ProductRun productRun(ProductKey key) {
        return new ProductRun(fetcher, chain, fragment, key, salesLines, line.orElseThrow());
    }

    private record OwnRun(TimedRun run, CompletableFuture<FetchedOutput> output) {}

    /** A run that is given the whole request, and is not stored. */
    private OwnRun ordinary(String why) {
        PageRequest page = fetcher.page();
        PageContext context = fetcher.context();
        SalesLines runWith = salesLines;
        RunEnvironment environment = new RunEnvironment(
                takesBody ? page.forAddressee(context) : context.variables(),
                fragment.position(),
                context.preferons(),
                line.map(SalesLine::product),
                runWith.isEmpty(),
                fronted);
        Body body = takesBody ? page.request().body() : Bytes.empty();
        PageRuns.Started started =
                fetcher.runs().start(chain, fragment, environment, body, PageRuns.Purpose.ORDINARY, deadline);
        return new OwnRun(started.run(), started.result().thenApply(result -> {
            SalesLines learned = chain.knownSales().learn(result.output().head(), runWith);
            String detail = why;
            if (runWith.isEmpty() && !fronted && page.bypass().isEmpty()) {
                detail = learned.isEmpty()
                        ? chain.knownSales().mistake().orElse(why)
                        : "its sales lines were not known before this run";
            }
            return FetchedOutput.uncached(result.output(), detail, null);
        }));
    }

    private CompletableFuture<FetchedOutput> await(CompletableFuture<FetchedOutput> output) {
        return fetcher.runs().await(deadline, output).thenCompose(fetched -> fetcher.changes()
                .apply(fetched, fragment, chain.log()));
    }
}
