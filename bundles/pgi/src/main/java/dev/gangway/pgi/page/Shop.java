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
import dev.gangway.pgi.porthole.Chain;
import dev.gangway.pgi.run.Brief;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.sales.Lifetime;
import dev.gangway.pgi.sales.Offer;
import dev.gangway.pgi.sales.Order;
import dev.gangway.pgi.sales.SalesLine;
import dev.gangway.pgi.sales.Shopper;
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
final class Shop {
    private static final Logger LOG = LoggerFactory.getLogger(Shop.class);

    private final ProductCache cache;
    private final String software;
    private final PageRequest page;
    private final Runs runs;
    private final Loop loop;
    /** What the first include of each porthole got, for those that run once a page. */
    private final Map<Key, CompletableFuture<Delivery>> firsts = new HashMap<>();

    private Shopper shopper;
    private boolean bodyGiven;

    Shop(Assembler assembler, PageRequest page, Runs runs, Set<Key> preferons) {
        this.cache = assembler.cache();
        this.software = assembler.software();
        this.page = page;
        this.runs = runs;
        this.loop = page.request().loop();
        this.shopper = page.shopper(preferons);
    }

    Shopper shopper() {
        return shopper;
    }

    /** Takes up what the fronted porthole has made of the preferons. */
    void follow(Set<Key> preferons) {
        shopper = page.shopper(preferons);
    }

    CompletableFuture<Delivery> front(Chain chain, Fragment fragment) {
        bodyGiven = true;
        return supply(chain, fragment, errand -> errand.ordinary("it is fronted", true, true));
    }

    CompletableFuture<Delivery> fetch(Chain chain, Fragment fragment) {
        return supply(chain, fragment, Errand::shop);
    }

    private CompletableFuture<Delivery> supply(
            Chain chain, Fragment fragment, Function<Errand, CompletableFuture<Delivery>> how) {
        if (chain.constant().isPresent()) {
            return completedFuture(new Delivery(chain.constant().get(), Trace.Verdict.TEMPLATE, "", null, true));
        }
        Errand errand = new Errand(chain, fragment);
        Producer producer = chain.producer();
        CompletableFuture<Void> known = loop.resume(producer.learnMode(loop));
        if (Futures.hasSucceeded(known) && !producer.runsOnceAPage()) {
            return how.apply(errand);
        }
        // Learning the mode counts against the timeout.
        errand.begun();
        CompletableFuture<Delivery> first = firsts.get(fragment.position().key());
        CompletableFuture<Delivery> delivery =
                known.thenCompose(mode -> first != null && producer.runsOnceAPage() ? first : how.apply(errand));
        firsts.putIfAbsent(fragment.position().key(), delivery);
        return delivery;
    }

    /** The getting of one fragment. */
    private final class Errand {
        private final Chain chain;
        private final Fragment fragment;
        private final Position position;
        private OptionalLong begun = OptionalLong.empty();
        private Offer offer = Offer.NONE;
        private Optional<SalesLine> line = Optional.empty();

        Errand(Chain chain, Fragment fragment) {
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

        CompletableFuture<Delivery> shop() {
            choose();
            boolean addressee = claimsBody();
            Optional<String> objection = objection(addressee);
            if (objection.isPresent()) {
                return ordinary(objection.get(), addressee, false);
            }
            SalesLine chosen = line.orElseThrow();
            ProductKey key = new ProductKey(chain.seller(), offer.indexOf(chosen), Order.of(chosen, shopper, position));
            ProductCache.Found found = cache.find(key);
            if (found == null) {
                return miss(key, chosen.lifetime());
            }
            if (!found.fresh()) {
                cache.share(key, chosen.lifetime()).lead().ifPresent(flight -> renew(key.order(), flight));
            }
            return completedFuture(
                    product(found.output(), found.fresh() ? Trace.Verdict.HIT : Trace.Verdict.STALE, key.order()));
        }

        private void choose() {
            offer = chain.stall().offer();
            line = offer.choose(shopper, position);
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
            } else if (offer.isEmpty()) {
                return Optional.of("it offers no sales line");
            } else if (line.isEmpty()) {
                return Optional.of("the when of none of its sales lines holds");
            }
            return line.get().lifetime().isNone()
                    ? Optional.of("the sales line of " + line.get().product()
                            + " has no last-checked, not-used-for or check-file")
                    : Optional.empty();
        }

        CompletableFuture<Delivery> ordinary(String why, boolean addressee, boolean fronted) {
            if (fronted) {
                choose();
            }
            Brief brief = new Brief(
                    addressee ? page.forAddressee(shopper) : shopper.variables(),
                    position,
                    shopper.preferons(),
                    line.map(SalesLine::product),
                    offer.isEmpty(),
                    fronted);
            Body body = addressee ? page.request().body() : Bytes.empty();
            return runs.run(chain, fragment, brief, body, Runs.Purpose.ORDINARY, begun())
                    .thenApply(made -> {
                        Offer learned = chain.stall().learn(made.output().head(), offer);
                        boolean learning =
                                offer.isEmpty() && !fronted && page.bypass().isEmpty();
                        String detail = !learning
                                ? why
                                : learned.isEmpty()
                                        ? chain.stall().mistake().orElse(why)
                                        : "its sales lines were not known before this run";
                        return Delivery.uncached(made.output(), detail, null);
                    });
        }

        private CompletableFuture<Delivery> miss(ProductKey key, Lifetime lifetime) {
            Order order = key.order();
            ProductCache.Share share = cache.share(key, lifetime);
            if (share.lead().isPresent()) {
                return make(order, share.lead().get(), Runs.Purpose.PRODUCT);
            }
            return runs.within(chain, begun(), share.outcome())
                    .thenCompose(stored -> stored.isPresent()
                            ? completedFuture(product(stored.get(), Trace.Verdict.SHARED, order))
                            : run(order, Runs.Purpose.PRODUCT)
                                    .thenApply(made -> Delivery.uncached(
                                            made.output(), "the run that it waited for could not be stored", order)));
        }

        private void renew(Order order, ProductCache.Flight flight) {
            loop.when(
                    make(order, flight, Runs.Purpose.RENEWAL),
                    delivery -> Composition.discard(delivery.output()),
                    thrown -> {
                        String why = Failure.from(thrown, 502).getMessage();
                        chain.journal().failed(why);
                        LOG.warn(
                                "porthole {} at {}: {}; its stale product stands in",
                                position.key(),
                                position.path(),
                                why);
                    });
        }

        private CompletableFuture<Delivery> make(Order order, ProductCache.Flight flight, Runs.Purpose purpose) {
            return run(order, purpose)
                    .thenCompose(made -> keep(made, order, flight))
                    .whenComplete((delivery, failure) -> {
                        if (failure != null) {
                            flight.fail();
                        }
                    });
        }

        /** The order is all that this run's brief is made from. */
        private CompletableFuture<Runs.Made> run(Order order, Runs.Purpose purpose) {
            return Futures.attempt(
                    () -> runs.run(chain, fragment, Brief.of(order, software), Bytes.empty(), purpose, begun()));
        }

        private CompletableFuture<Delivery> keep(Runs.Made made, Order order, ProductCache.Flight flight) {
            Output output = made.output();
            Optional<SalesLine> now =
                    offer.counterpart(line.orElseThrow(), chain.stall().learn(output.head(), offer));
            Optional<String> objection = made.objection().or(() -> {
                if (now.isEmpty()) {
                    return Optional.of(chain.stall().mistake().orElse("its sales lines have changed"));
                }
                return now.get().lifetime().isNone()
                        ? Optional.of("its sales line no longer has a lifetime")
                        : Optional.empty();
            });
            if (objection.isPresent()) {
                flight.discard();
                return completedFuture(Delivery.uncached(output, objection.get(), order));
            }
            return loop.resume(flight.store(output, now.orElseThrow().lifetime()))
                    .thenApply(stored -> stored
                            ? product(output, Trace.Verdict.STORED, order)
                            : Delivery.uncached(output, "it was purged, or its file changed, while it ran", order));
        }

        private Delivery product(Output output, Trace.Verdict verdict, Order order) {
            return new Delivery(output, verdict, "", order, !offer.isPersonal());
        }
    }
}
