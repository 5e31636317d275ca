package dev.gangway.console.status;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.store.Store;
import dev.gangway.api.web.Router;
import dev.gangway.internal.site.Sockets;
import dev.gangway.internal.status.CacheStatus;
import dev.gangway.internal.status.Deployment;
import dev.gangway.internal.status.Deployments;
import dev.gangway.internal.status.PortholeStatus;
import dev.gangway.internal.web.CgiRunner;
import dev.gangway.internal.web.PageEngine;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** What the daemon is doing now. The engine and the runner are looked up for each question, since they get swapped. */
@Component(service = DaemonStatus.class, immediate = true)
public final class DaemonStatus {
    private static final CacheStatus NO_CACHE = new CacheStatus(0, 0, 0, 0, 0, List.of());

    private final Site site;
    private final Sockets sockets;

    private final Deployments deployments;
    private final RequestCounter counter = new RequestCounter();
    private final RouteCounters routeCounters = new RouteCounters();
    private final List<Subscription> subscriptions;
    private final Instant started = Instant.now();

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policyOption = ReferencePolicyOption.GREEDY)
    private volatile @Nullable PageEngine engine;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    private volatile @Nullable CgiRunner runner;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    private volatile @Nullable Store store;

    @Reference(cardinality = ReferenceCardinality.MULTIPLE)
    private volatile List<StatusReporter> reporters = List.of();

    @Activate
    public DaemonStatus(
            @Reference Site site,
            @Reference Sockets sockets,
            @Reference Router router,
            @Reference Deployments deployments) {
        this.site = site;
        this.sockets = sockets;

        this.deployments = deployments;
        this.subscriptions = List.of(
                router.observe(counter::count),
                router.observe(routeCounters::count),
                site.onChange(routeCounters::follow));
    }

    @Deactivate
    void deactivate() {
        subscriptions.forEach(Subscription::close);
    }

    public Site site() {
        return site;
    }

    public Sockets sockets() {
        return sockets;
    }

    public List<Deployment> deployments() {
        return deployments.all();
    }

    public Duration uptime() {
        return Duration.between(started, Instant.now());
    }

    public RequestCounts counts() {
        return counter.read();
    }

    public List<RouteCounts> routeCounts() {
        return routeCounters.read();
    }

    public History.Reading reading() {
        CacheStatus cache = cache(0);
        return new History.Reading(System.nanoTime(), counts(), cache.hits(), cache.misses());
    }

    public List<PortholeStatus> portholes() {
        return engine().map(PageEngine::portholes).orElse(List.of());
    }

    public CacheStatus cache(int products) {
        return engine().map(pages -> pages.cache(products)).orElse(NO_CACHE);
    }

    /** Describes every product of the cache, one at a time. */
    public Stream<CacheStatus.Product> products() {
        return engine().map(PageEngine::products).orElseGet(Stream::empty);
    }

    /** What the bundles say of themselves, by topic. While one is being replaced, one of the two speaks. */
    public Collection<StatusReporter.Report> reports() {
        Map<String, StatusReporter.Report> byTopic = new TreeMap<>();
        reporters.stream().map(StatusReporter::report).forEach(report -> byTopic.put(report.topic(), report));
        return byTopic.values();
    }

    /** A store that is down does not fail a node: every node shares it, and they all still serve most pages. */
    public Health health() {
        if (sockets.isDraining()) {
            return new Health(Health.State.FAILING, "the daemon is stopping");
        } else if (engine == null) {
            return new Health(Health.State.FAILING, "the bundle dev.gangway.pgi is not running");
        } else if (runner == null) {
            return new Health(Health.State.FAILING, "the bundle dev.gangway.cgi is not running");
        }
        String troubles =
                reports().stream().flatMap(report -> report.trouble().stream()).collect(joining("; "));
        return new Health(troubles.isEmpty() ? Health.State.OK : Health.State.DEGRADED, troubles);
    }

    Optional<PageEngine> engine() {
        return Optional.ofNullable(engine);
    }

    Optional<Store> store() {
        return Optional.ofNullable(store);
    }
}
