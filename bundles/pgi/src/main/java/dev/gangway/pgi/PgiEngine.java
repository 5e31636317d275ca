package dev.gangway.pgi;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.RouteHandler;
import dev.gangway.api.web.Router;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.status.CacheStatus;
import dev.gangway.internal.status.PortholeStatus;
import dev.gangway.internal.web.Admission;
import dev.gangway.internal.web.GuardedRoutes;
import dev.gangway.internal.web.HttpCache;
import dev.gangway.internal.web.LivePortlet;
import dev.gangway.internal.web.PageEngine;
import dev.gangway.internal.web.RouteGuard;
import dev.gangway.pgi.cache.CacheStore;
import dev.gangway.pgi.guard.RouteGuardCheck;
import dev.gangway.pgi.guard.RouteGuards;
import dev.gangway.pgi.http.UpstreamRoutes;
import dev.gangway.pgi.page.EsiStep;
import dev.gangway.pgi.page.PageHandler;
import dev.gangway.pgi.page.PageServices;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.porthole.PortholeFactory;
import dev.gangway.pgi.porthole.PortholeRegistry;
import dev.gangway.pgi.porthole.PortholeReport;
import dev.gangway.pgi.porthole.RunServices;
import dev.gangway.pgi.purge.HttpPurges;
import dev.gangway.pgi.run.IncludeAncestry;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.SalesLines;
import dev.gangway.pgi.session.Visitors;
import dev.gangway.pgi.settings.EsiErrors;
import dev.gangway.pgi.settings.PageRoute;
import dev.gangway.pgi.settings.PortholeSettings;
import dev.gangway.pgi.wire.SyntaxError;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The PGI engine. When it is stopped it lets its pages finish, and each worker goes as it becomes idle. */
@Component(
        immediate = true,
        service = {
            PageEngine.class,
            RouteHandler.class,
            HttpCache.class,
            RouteGuard.class,
            Checker.class,
            StatusReporter.class
        })
public final class PgiEngine implements PageEngine, RouteHandler, HttpCache, RouteGuard, Checker, StatusReporter {
    private static final Logger LOG = LoggerFactory.getLogger(PgiEngine.class);

    /** This is short enough that a changed file takes effect within a second. */
    private static final Duration TIDY_INTERVAL = Duration.ofMillis(400);

    private final AtomicBoolean purgesFail = new AtomicBoolean();
    private final Store store;
    private final CacheStore<Output> cache;
    private final PortholeRegistry registry;
    private final RouteGuards guards;
    private final UpstreamRoutes routes;
    private final HttpPurges httpPurges;
    private final PageServices pages;
    private final List<Subscription> subscriptions = new ArrayList<>();

    @Activate
    public PgiEngine(
            @Reference Site site,
            @Reference Launcher launcher,
            @Reference Router router,
            @Reference Store store,
            @Reference Disk disk,
            @Reference Admission admission) {
        this(site, launcher, router, store, disk, admission, System::nanoTime);
        subscriptions.add(Threads.every(TIDY_INTERVAL, "portholes", this::tidy));
    }

    /** Makes an engine that starts no thread, so its owner has to call {@link #tidy}. {@code clock} is that of the loops. */
    PgiEngine(
            Site site,
            Launcher launcher,
            Router router,
            Store store,
            Disk disk,
            Admission admission,
            LongSupplier clock) {
        cache = new CacheStore<>(cacheSize(site.settings()), clock, disk, site.home());
        this.store = store;
        this.httpPurges = new HttpPurges(site, store);
        RunServices services = new RunServices(() -> site.settings().limits(), this::announce);
        IncludeAncestry ancestry = new IncludeAncestry(services.limits());
        Consumer<Key> onReplaced = key -> cache.purge(new Purge.Porthole(key));
        registry = new PortholeRegistry(site, new PortholeFactory(site, launcher, router, ancestry, clock), onReplaced);
        Visitors visitors = new Visitors(site, store);
        guards = new RouteGuards(visitors);
        routes = new UpstreamRoutes(
                router,
                guards,
                cache,
                ancestry,
                services,
                site::settings,
                key -> registry.chains().containsKey(key),
                clock);
        pages = new PageServices(registry, routes, cache, services, visitors, admission, site.software());
        MemoryBudget.HEAP.addCache(cache);
        Collections.addAll(
                subscriptions,
                () -> MemoryBudget.HEAP.removeCache(cache),
                store.onPurge(cache::purge),
                launcher.onShortage(this::shedWorker),
                site.onChange(settings -> {
                    cache.resize(cacheSize(settings));
                    routes.follow();
                    registry.refresh();
                }));
    }

    /** Takes up changes to the portholes' files, and frees the cache entries that have ended. It blocks. */
    void tidy() {
        registry.refresh();
        cache.tidy();
    }

    @Deactivate
    void deactivate() {
        subscriptions.forEach(Subscription::close);
        registry.retire();
        // This engine hears of no more purges, so the pages that it is finishing must not trust what it has.
        cache.resize(0);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addPortlet(LivePortlet portlet, ServiceReference<LivePortlet> service) {
        registry.add(portlet, rank(service));
    }

    void removePortlet(ServiceReference<LivePortlet> service) {
        registry.remove(rank(service));
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addPortholeKind(PortholeKind kind) {
        registry.add(kind);
    }

    void removePortholeKind(PortholeKind kind) {
        registry.remove(kind);
    }

    private static long rank(ServiceReference<LivePortlet> service) {
        return (Long) service.getProperty(Constants.SERVICE_ID);
    }

    private static long cacheSize(Settings settings) {
        return Math.min(settings.limits().cache(), MemoryBudget.HEAP.limit());
    }

    /**
     * Tells the other nodes of a purge. Every POST to a back end purges its URL, and while the store is down each purge fails, so
     * only the first failure is logged.
     */
    private void announce(Purge purge) {
        store.purge(purge).whenComplete((sent, failure) -> {
            if (!purgesFail.getAndSet(failure != null) && failure != null) {
                LOG.warn(
                        "a purge has not reached the other nodes: {}",
                        Failure.from(failure, 503).getMessage());
            }
        });
    }

    private void shedWorker() {
        for (PipeChain chain : registry.chains().values()) {
            if (chain.producer().shed()) {
                return;
            }
        }
    }

    @Override
    public String kind() {
        return PageRoute.KEY;
    }

    @Override
    public Target bind(Route route) {
        return httpPurges.withRefresh(new PageHandler(pages, route, PageRoute.read(route.table())))::handle;
    }

    @Override
    public CompletableFuture<Response> guard(List<GuardedRoutes.Match> guarded, Request request, Handler next) {
        return guards.guard(guarded, request, next);
    }

    @Override
    public CompletableFuture<Response> guardPorthole(Key key, Request request, Handler next) {
        return guards.guardPorthole(key, request, next);
    }

    @Override
    public Handler wrap(Route route, Handler next) {
        return httpPurges.withRefresh(new EsiStep(pages, routes.stateOf(route), EsiErrors.read(route.table()), next));
    }

    @Override
    public CompletableFuture<Response> purge(Request request) {
        return httpPurges.serve(request);
    }

    @Override
    public List<PortholeStatus> portholes() {
        return Stream.concat(registry.status().stream(), routes.status().stream())
                .sorted(Comparator.comparing(PortholeStatus::key))
                .toList();
    }

    @Override
    public Map<Key, String> takenKeys() {
        return registry.takenKeys();
    }

    @Override
    public Report report() {
        return PortholeReport.of(portholes());
    }

    @Override
    public boolean restart(Key porthole) {
        Optional<PipeChain> chain = Optional.ofNullable(registry.chains().get(porthole));
        chain.ifPresent(PipeChain::restart);
        return chain.isPresent() || routes.restart(porthole);
    }

    @Override
    public CacheStatus cache(int products) {
        return cache.status(products);
    }

    @Override
    public Stream<CacheStatus.Product> products() {
        return cache.products();
    }

    @Override
    public boolean holds(Purge purge) {
        return cache.holds(purge);
    }

    @Override
    public List<Problem> checkSettings(Settings settings) {
        List<Problem> problems = new ArrayList<>();
        PortholeSettings.of(settings).forEach((key, table) -> {
            try {
                SalesLines.parse(table.sales());
            } catch (SyntaxError e) {
                problems.add(Problem.error(
                        table.place(), "porthole." + key + " has a bad sales line at " + e.getMessage(), "correct it"));
            }
        });
        problems.addAll(RouteGuardCheck.problems(settings));
        return problems;
    }

    @Override
    public List<Problem> checkContent(Settings settings) {
        return registry.check();
    }
}
