package dev.gangway.console.status;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Units;
import dev.gangway.internal.status.CacheStatus;
import dev.gangway.internal.status.Deployment;
import dev.gangway.internal.status.PortholeStatus;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The status as tables, which the pages and the commands share. */
public record StatusTables(DaemonStatus daemon) {
    private static final int KINDS_OF_MISS = 50;

    public TextTable status() {
        Site site = daemon.site();
        RequestCounts counts = daemon.counts();
        CacheStatus cache = daemon.cache(0);
        Runtime java = Runtime.getRuntime();
        List<List<String>> rows = new ArrayList<>();
        BiConsumer<String, String> row = (name, value) -> rows.add(List.of(name, value));
        row.accept("health", daemon.health().toString());
        row.accept("site", site.home().toString());
        site.unapplied().ifPresent(why -> row.accept("settings", why));
        row.accept(
                "daemon",
                "%s on Java %s, pid %s, up %s"
                        .formatted(
                                site.software(),
                                Runtime.version().feature(),
                                ProcessHandle.current().pid(),
                                Units.age(daemon.uptime())));
        row.accept("listeners", daemon.sockets().describeAddresses());
        row.accept(
                "requests",
                "%s (%s 4xx, %s 5xx), %s sent"
                        .formatted(
                                Units.count(counts.requests()),
                                Units.count(counts.inClass(4)),
                                Units.count(counts.inClass(5)),
                                Units.bytes(counts.bytes())));
        row.accept(
                "latency",
                "median %s, 99th percentile %s"
                        .formatted(Units.seconds(counts.quantile(0.5)), Units.seconds(counts.quantile(0.99))));
        row.accept("cache", summary(cache));
        daemon.reports().forEach(report -> row.accept(report.topic(), report.summary()));
        row.accept("deploy", summary(daemon.deployments()));
        row.accept(
                "heap", Units.bytes(java.totalMemory() - java.freeMemory()) + " of " + Units.bytes(java.maxMemory()));
        return new TextTable(List.of(), rows, "");
    }

    public static String summary(CacheStatus cache) {
        return "%s %s in %s of %s, hit rate %s"
                .formatted(
                        Units.count(cache.count()),
                        cache.count() == 1 ? "product" : "products",
                        Units.bytes(cache.bytes()),
                        Units.bytes(cache.limit()),
                        Units.percent(cache.hits() / (double) (cache.hits() + cache.misses())));
    }

    private static String summary(List<Deployment> jars) {
        Map<Deployment.State, Long> counts =
                jars.stream().collect(Collectors.groupingBy(Deployment::state, TreeMap::new, Collectors.counting()));
        return jars.isEmpty()
                ? "no jars"
                : counts.entrySet().stream()
                        .map(count ->
                                count.getValue() + " " + Key.fold(count.getKey().name()))
                        .collect(joining(", "));
    }

    public TextTable routes() {
        return new TextTable(
                List.of("Path", "Kind", "Target", "Gopher", "Settings"),
                daemon.site().settings().routes().stream()
                        .sorted(Comparator.comparing(route -> route.path().toString()))
                        .map(StatusTables::row)
                        .toList(),
                "There are no routes.");
    }

    private static List<String> row(Route route) {
        Map<String, String> settings = new LinkedHashMap<>();
        settings.put("host", route.hosts().equals(List.of(Route.ANY_HOST)) ? "" : Units.list(route.hosts()));
        settings.put("exact", route.path().exact() ? "true" : "");
        settings.putAll(route.description().details());
        settings.put("headers", Units.list(route.headers().keySet()));
        settings.put("ignore-query", Octets.text(Units.list(route.ignoredQuery())));
        return List.of(
                route.path().toString(),
                route.kind(),
                route.description().target(),
                route.gopher() ? "yes" : "no",
                settings.entrySet().stream()
                        .filter(setting -> !setting.getValue().isEmpty())
                        .map(setting -> setting.getKey() + ": " + setting.getValue())
                        .collect(joining("; ")));
    }

    public TextTable portholes(List<PortholeStatus> portholes) {
        return new TextTable(
                List.of(
                        "Key",
                        "Mode",
                        "Workers",
                        "Runs",
                        "Failures",
                        "Waiting",
                        "Refused",
                        "Breaker",
                        "Mean",
                        "Longest",
                        "Source",
                        "State"),
                portholes.stream()
                        .map(porthole -> List.of(
                                porthole.key().text(),
                                porthole.mode(),
                                Units.count(porthole.workers()),
                                Units.count(porthole.runs()),
                                Units.count(porthole.failures()),
                                Units.count(porthole.load().waiting()),
                                Units.count(porthole.load().refusals()),
                                porthole.load().breaker(),
                                Units.seconds(porthole.totalTime().toNanos() / 1e9 / porthole.runs()),
                                Units.seconds(
                                        porthole.runs() == 0
                                                ? Double.NaN
                                                : porthole.longestTime().toNanos() / 1e9),
                                porthole.source(),
                                porthole.failing() ? "failing" : porthole.runs() == 0 ? "" : "ok"))
                        .toList(),
                daemon.engine().isPresent() ? "There are no portholes." : "The bundle dev.gangway.pgi is not running.");
    }

    /** A porthole's sales lines, and its last errors and stderr in the order in which they came. */
    public TextTable messages(PortholeStatus porthole) {
        Secrets secrets = Secrets.of(daemon.site().settings());
        BiFunction<String, List<PortholeStatus.Remark>, Stream<Map.Entry<Instant, List<String>>>> rows =
                (kind, messages) -> messages.stream()
                        .map(remark -> Map.entry(
                                remark.time(),
                                List.of(kind, Units.moment(remark.time()), secrets.hide(remark.text()))));
        return new TextTable(
                List.of(),
                Stream.concat(
                                porthole.sales().stream().map(line -> List.of("sales", "", secrets.hide(line))),
                                Stream.concat(
                                                rows.apply("stderr", porthole.stderr()),
                                                rows.apply("error", porthole.errors()))
                                        .sorted(Map.Entry.comparingByKey())
                                        .map(Map.Entry::getValue))
                        .toList(),
                "It has no sales lines, has not failed, and has written nothing to stderr.");
    }

    public TextTable products(List<CacheStatus.Product> products) {
        return new TextTable(
                List.of("Porthole", "Product", "Place", "Size", "Age", "Tags", "Key"),
                products.stream().map(productRows()).toList(),
                "Nothing is cached.");
    }

    /** Returns the function that makes a product's row, in which secrets are hidden. */
    public Function<CacheStatus.Product, List<String>> productRows() {
        ProductKeyText keys = new ProductKeyText(Secrets.of(daemon.site().settings()));
        return product -> List.of(
                product.porthole().text(),
                product.name().text(),
                product.path(),
                Units.bytes(product.bytes()),
                Units.age(product.age()),
                Units.list(product.tags()),
                keys.of(product.key()));
    }

    /** The commonest kinds of miss, the commonest first. A kind's share is of all that its route has asked the cache for. */
    public TextTable misses() {
        record Row(RouteCounts route, RouteCounts.Misses misses) {}
        Secrets secrets = Secrets.of(daemon.site().settings());
        return new TextTable(
                List.of("Route", "Source", "Misses", "Share", "Reason", "Why", "Sample", "Remedy"),
                daemon.routeCounts().stream()
                        .flatMap(route -> route.misses().stream().map(misses -> new Row(route, misses)))
                        .sorted(Comparator.comparingLong(row -> -row.misses().count()))
                        .limit(KINDS_OF_MISS)
                        .map(row -> List.of(
                                row.route().route(),
                                row.misses().latest().source(),
                                Units.count(row.misses().count()),
                                Units.percent(row.route().shareOf(row.misses().count())),
                                row.misses().latest().reason(),
                                secrets.hide(row.misses().latest().explanation()),
                                new ProductKeyText(secrets).ofUrl(row.misses().url()),
                                row.misses().latest().remedy()))
                        .toList(),
                "No request has missed the cache.");
    }

    public TextTable deployments() {
        Secrets secrets = Secrets.of(daemon.site().settings());
        return new TextTable(
                List.of("File", "State", "Since", "Running", "Portlets", "Detail"),
                daemon.deployments().stream()
                        .map(jar -> List.of(
                                jar.file(),
                                Key.fold(jar.state().name()),
                                Units.moment(jar.since()),
                                jar.bundle(),
                                Units.list(jar.portlets()),
                                secrets.hide(jar.detail())))
                        .toList(),
                "There are no jars in deploy/.");
    }
}
