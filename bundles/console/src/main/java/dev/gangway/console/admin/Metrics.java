package dev.gangway.console.admin;

import dev.gangway.api.status.Metric;
import dev.gangway.api.text.Key;
import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.RequestCounts;
import dev.gangway.console.status.RouteCounts;
import dev.gangway.internal.status.CacheStatus;
import dev.gangway.internal.status.Deployment;
import dev.gangway.internal.status.PortholeStatus;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.ClassLoaderMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.registry.Collector;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.stream.Stream;

/**
 * One scrape. The registry is filled from the daemon and thrown away, so requests pay nothing to Micrometer, and a
 * porthole or an engine that has gone leaves no meter behind.
 */
final class Metrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

    private Metrics() {}

    static void write(DaemonStatus daemon, OutputStream out) throws IOException {
        Metrics metrics = new Metrics();
        try {
            metrics.requests(daemon.counts());
            daemon.routeCounts().forEach(metrics::route);
            metrics.cache(daemon.cache(0));
            daemon.portholes().forEach(metrics::porthole);
            metrics.daemon(daemon);
            metrics.registry.scrape(out);
        } finally {
            metrics.registry.close();
        }
    }

    private void requests(RequestCounts counts) {
        for (int digit = 2; digit <= 5; digit++) {
            counter("requests", "Requests that have ended", counts.inClass(digit), "status", digit + "xx");
        }
        counter("response.bytes", "Bytes of response bodies", counts.bytes());
        ClassicHistogramBuckets.Builder buckets = ClassicHistogramBuckets.builder();
        for (int bucket = 0; bucket < counts.byTime().size(); bucket++) {
            buckets.bucket(RequestCounts.bound(bucket), counts.byTime().get(bucket));
        }
        // Micrometer has no histogram that can be counted elsewhere, so this goes to the registry beneath it.
        HistogramSnapshot times = HistogramSnapshot.builder()
                .name("gangway_request_duration_seconds")
                .help("From a request's head to the end of its response")
                .dataPoint(HistogramSnapshot.HistogramDataPointSnapshot.builder()
                        .classicHistogramBuckets(buckets.build())
                        .sum(counts.nanos() / 1e9)
                        .build())
                .build();
        registry.getPrometheusRegistry().register((Collector) () -> times);
    }

    /** These are series of their own, since a new label on the totals would break the queries that divide one by another. */
    private void route(RouteCounts counts) {
        String route = counts.route();
        for (int digit = 2; digit <= 5; digit++) {
            counter(
                    "route.requests",
                    "Requests of a route that have ended",
                    counts.requests().inClass(digit),
                    "route",
                    route,
                    "status",
                    digit + "xx");
        }
        meter("route.request.seconds", "The time that they took", "route", route)
                .increment(counts.requests().nanos() / 1e9);
        counter("route.cache.hits", "Responses and fragments that came from the cache", counts.hits(), "route", route);
        counts.missesByReason()
                .forEach((reason, count) -> counter(
                        "route.cache.misses",
                        "Responses and fragments that had to be made",
                        count,
                        "route",
                        route,
                        "reason",
                        reason));
    }

    private void cache(CacheStatus cache) {
        counter("cache.hits", "Fragments that came from the cache", cache.hits());
        counter("cache.misses", "Products that had to be made", cache.misses());
        gauge("cache.products", "Products in the cache", cache.count());
        gauge("cache.bytes", "The size of the cache", cache.bytes());
        gauge("cache.limit.bytes", "limits.cache", cache.limit());
    }

    private void porthole(PortholeStatus porthole) {
        String[] tags = {"porthole", porthole.key().text()};
        counter("porthole.runs", "Runs of a porthole", porthole.runs(), tags);
        counter("porthole.failures", "Runs that failed", porthole.failures(), tags);
        meter("porthole.run.seconds", "The time that its runs took", tags)
                .increment(porthole.totalTime().toNanos() / 1e9);
        gauge("porthole.workers", "The processes that it has", porthole.workers(), tags);
    }

    private void daemon(DaemonStatus daemon) {
        daemon.reports().forEach(report -> report.metrics().forEach(this::reported));
        List<Deployment> jars = daemon.deployments();
        for (Deployment.State state : Deployment.State.values()) {
            long count = jars.stream().filter(jar -> jar.state() == state).count();
            gauge("deployments", "Jars in deploy/", count, "state", Key.fold(state.name()));
        }
        Stream.of(
                        new JvmMemoryMetrics(),
                        new JvmThreadMetrics(),
                        new ClassLoaderMetrics(),
                        new FileDescriptorMetrics(),
                        new UptimeMetrics())
                .forEach(binder -> binder.bindTo(registry));
    }

    private void reported(Metric metric) {
        String[] tags = metric.labels().entrySet().stream()
                .flatMap(label -> Stream.of(label.getKey(), label.getValue()))
                .toArray(String[]::new);
        if (metric.type() == Metric.Type.COUNTER) {
            counter(metric.name(), metric.help(), metric.value(), tags);
        } else {
            gauge(metric.name(), metric.help(), metric.value(), tags);
        }
    }

    private void counter(String name, String help, long total, String... tags) {
        meter(name, help, tags).increment((double) total);
    }

    private Counter meter(String name, String help, String... tags) {
        return Counter.builder("gangway." + name).description(help).tags(tags).register(registry);
    }

    private void gauge(String name, String help, long value, String... tags) {
        Gauge.builder("gangway." + name, () -> value)
                .description(help)
                .tags(tags)
                .register(registry);
    }
}
