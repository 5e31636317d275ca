package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.cache.ProductKey;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.sales.Lifetime;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.sales.SalesLine;
import dev.gangway.pgi.sales.SalesLines;
import dev.gangway.pgi.wire.Position;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gets each fragment of one page: from the cache, from a run that is under way, or from a run of its own. */
final class FragmentFetcher {
    private static final Logger LOG = LoggerFactory.getLogger(FragmentFetcher.class);

    private final ProductCache cache;
    private final String software;
    private final PageRequest page;
    private final PageRuns runs;
    private final Loop loop;
    /** What the first include of each porthole got, for those that run once a page. */
    private final Map<Key, CompletableFuture<FetchedOutput>> firsts = new HashMap<>();

    private PageContext context;
    private boolean bodyGiven;

    FragmentFetcher(PageAssembler assembler, PageRequest page, PageRuns runs, Set<Key> preferons) {
        this.cache = assembler.cache();
        this.software = assembler.software();
        this.page = page;
        this.runs = runs;
        this.loop = page.request().loop();
        this.context = page.context(preferons);
    }

    PageContext context() {
        return context;
    }

    /** Takes up what the fronted porthole has made of the preferons. */
    void follow(Set<Key> preferons) {
        context = page.context(preferons);
    }

    /** Lets go of the outputs that it remembers. */
    void clear() {
        firsts.clear();
    }

    CompletableFuture<FetchedOutput> front(PipeChain chain, Fragment fragment) {
        bodyGiven = true;
        return supply(chain, fragment, fetch -> fetch.ordinary("it is fronted", true, true));
    }

    CompletableFuture<FetchedOutput> fetch(PipeChain chain, Fragment fragment) {
        return supply(chain, fragment, Fetch::get);
    }

    private CompletableFuture<FetchedOutput> supply(
            PipeChain chain, Fragment fragment, Function<Fetch, CompletableFuture<FetchedOutput>> how) {
        if (chain.constant().isPresent()) {
            return completedFuture(new FetchedOutput(chain.constant().get(), Trace.Verdict.TEMPLATE, "", null, true));
        }
        Fetch fetch = new Fetch(chain, fragment);
        Producer producer = chain.producer();
        CompletableFuture<Void> known = loop.resume(producer.learnMode(loop));
        if (Futures.hasSucceeded(known) && !producer.runsOnceAPage()) {
            return how.apply(fetch);
        }
        // Learning the mode counts against the timeout.
        fetch.begun();
        CompletableFuture<FetchedOutput> first = firsts.get(fragment.position().key());
        CompletableFuture<FetchedOutput> delivery =
                known.thenCompose(mode -> first != null && producer.runsOnceAPage() ? first : how.apply(fetch));
        firsts.putIfAbsent(fragment.position().key(), delivery);
        return delivery;
    }

    /** The getting of one fragment. */
    private final class Fetch {
        private final PipeChain chain;
        private final Fragment fragment;
        private final Position position;
        private OptionalLong begun = OptionalLong.empty();
        private SalesLines salesLines = SalesLines.NONE;
        private Optional<SalesLine> line = Optional.empty();

        Fetch(PipeChain chain, Fragment fragment) {
            this.chain = chain;
            this.fragment = fragment;
            this.position = fragment.position();
        }

        /** When its timeout began, which is when this is first called. A hit has no need of it. */
        long begun() {
            if (begun.isEmpty()) {
                begun = OptionalLong.of(System.nanoTime());
            }
            return begun.getAsLong();
        }

        CompletableFuture<FetchedOutput> get() {
            choose();
            boolean addressee = claimsBody();
            Optional<String> objection = objection(addressee);
            if (objection.isPresent()) {
                return ordinary(objection.get(), addressee, false);
            }
            SalesLine chosen = line.orElseThrow();
            ProductKey key = new ProductKey(
                    chain.version(), salesLines.indexOf(chosen), ProductRequest.of(chosen, context, position));
            ProductCache.Found found = cache.find(key);
            if (found == null) {
                return miss(key, chosen.lifetime());
            }
            if (!found.fresh()) {
                cache.share(key, chosen.lifetime()).lead().ifPresent(pending -> renew(key.order(), pending));
            }
            return completedFuture(
                    product(found.output(), found.fresh() ? Trace.Verdict.HIT : Trace.Verdict.STALE, key.order()));
        }

        private void choose() {
            salesLines = chain.knownSales().salesLines();
            line = salesLines.choose(context, position);
        }

        /** The body goes to the primary alone. One that runs once a page takes it wherever it is first included. */
        private boolean claimsBody() {
            boolean primary = page.main().isEmpty()
                    ? position.isRoot()
                    : page.main().get().equals(position.key())
                            && (position.isMain() || chain.producer().runsOnceAPage());
            boolean claims = primary && !bodyGiven;
            bodyGiven |= claims;
            return claims;
        }

        private Optional<String> objection(boolean addressee) {
            Optional<String> bypass = page.bypass();
            if (bypass.isPresent()) {
                return bypass;
            } else if (addressee && page.request().body().length() > 0) {
                return Optional.of("it is given the request's body");
            } else if (salesLines.isEmpty()) {
                return Optional.of("it offers no sales line");
            } else if (line.isEmpty()) {
                return Optional.of("the when of none of its sales lines holds");
            }
            return line.get().lifetime().isNone()
                    ? Optional.of("the sales line of " + line.get().product()
                            + " has no last-checked, not-used-for or check-file")
                    : Optional.empty();
        }

        CompletableFuture<FetchedOutput> ordinary(String why, boolean addressee, boolean fronted) {
            if (fronted) {
                choose();
            }
            RunEnvironment environment = new RunEnvironment(
                    addressee ? page.forAddressee(context) : context.variables(),
                    position,
                    context.preferons(),
                    line.map(SalesLine::product),
                    salesLines.isEmpty(),
                    fronted);
            Body body = addressee ? page.request().body() : Bytes.empty();
            return runs.run(chain, fragment, environment, body, PageRuns.Purpose.ORDINARY, begun())
                    .thenApply(made -> {
                        SalesLines learned =
                                chain.knownSales().learn(made.output().head(), salesLines);
                        boolean learning = salesLines.isEmpty()
                                && !fronted
                                && page.bypass().isEmpty();
                        String detail = !learning
                                ? why
                                : learned.isEmpty()
                                        ? chain.knownSales().mistake().orElse(why)
                                        : "its sales lines were not known before this run";
                        return FetchedOutput.uncached(made.output(), detail, null);
                    });
        }

        private CompletableFuture<FetchedOutput> miss(ProductKey key, Lifetime lifetime) {
            ProductRequest order = key.order();
            ProductCache.Share share = cache.share(key, lifetime);
            if (share.lead().isPresent()) {
                return make(order, share.lead().get(), PageRuns.Purpose.PRODUCT);
            }
            return runs.within(chain, begun(), share.outcome())
                    .thenCompose(stored -> stored.isPresent()
                            ? completedFuture(product(stored.get(), Trace.Verdict.SHARED, order))
                            : run(order, PageRuns.Purpose.PRODUCT)
                                    .thenApply(made -> FetchedOutput.uncached(
                                            made.output(), "the run that it waited for could not be stored", order)));
        }

        private void renew(ProductRequest order, ProductCache.PendingProduct pending) {
            loop.when(
                    make(order, pending, PageRuns.Purpose.RENEWAL),
                    delivery -> ResponseComposer.discard(delivery.output()),
                    thrown -> {
                        String why = Failure.from(thrown, 502).getMessage();
                        chain.log().failed(why);
                        LOG.warn(
                                "porthole {} at {}: {}; its stale product stands in",
                                position.key(),
                                position.path(),
                                why);
                    });
        }

        private CompletableFuture<FetchedOutput> make(
                ProductRequest order, ProductCache.PendingProduct pending, PageRuns.Purpose purpose) {
            return run(order, purpose)
                    .thenCompose(made -> keep(made, order, pending))
                    .whenComplete((delivery, failure) -> {
                        if (failure != null) {
                            pending.fail();
                        }
                    });
        }

        /** The order is all that this run's environment is made from. */
        private CompletableFuture<PageRuns.Made> run(ProductRequest order, PageRuns.Purpose purpose) {
            return Futures.attempt(() ->
                    runs.run(chain, fragment, RunEnvironment.of(order, software), Bytes.empty(), purpose, begun()));
        }

        private CompletableFuture<FetchedOutput> keep(
                PageRuns.Made made, ProductRequest order, ProductCache.PendingProduct pending) {
            Output output = made.output();
            Optional<SalesLine> now = salesLines.counterpart(
                    line.orElseThrow(), chain.knownSales().learn(output.head(), salesLines));
            Optional<String> objection = made.objection().or(() -> {
                if (now.isEmpty()) {
                    return Optional.of(chain.knownSales().mistake().orElse("its sales lines have changed"));
                }
                return now.get().lifetime().isNone()
                        ? Optional.of("its sales line no longer has a lifetime")
                        : Optional.empty();
            });
            if (objection.isPresent()) {
                pending.discard();
                return completedFuture(FetchedOutput.uncached(output, objection.get(), order));
            }
            return loop.resume(pending.store(output, now.orElseThrow().lifetime()))
                    .thenApply(stored -> stored
                            ? product(output, Trace.Verdict.STORED, order)
                            : FetchedOutput.uncached(
                                    output, "it was purged, or its file changed, while it ran", order));
        }

        private FetchedOutput product(Output output, Trace.Verdict verdict, ProductRequest order) {
            return new FetchedOutput(output, verdict, "", order, !salesLines.isPersonal());
        }
    }
}
