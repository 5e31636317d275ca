package dev.gangway.backend;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Units;
import dev.gangway.backend.pool.AddressHealth;
import dev.gangway.backend.pool.ConnectionPool;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Tells how each address of each back end fares. */
final class BackendStatus implements StatusReporter {
    private final Supplier<Collection<Backend>> backends;

    BackendStatus(Supplier<Collection<Backend>> backends) {
        this.backends = backends;
    }

    @Override
    public Report report() {
        List<String> rows = new ArrayList<>();
        List<Metric> metrics = new ArrayList<>();
        List<Key> down = new ArrayList<>();
        for (Backend backend : backends.get()) {
            rows.add(backend.name + ": "
                    + backend.pools.stream().map(BackendStatus::describe).collect(joining(", ")));
            backend.pools.forEach(pool -> metrics(pool)
                    .map(metric -> metric.labelled("backend", backend.name.text())
                            .labelled("address", pool.address().toString()))
                    .forEach(metrics::add));
            if (backend.pools.stream().allMatch(pool -> pool.health().isResting())) {
                down.add(backend.name);
            }
        }
        Optional<String> trouble = down.isEmpty()
                ? Optional.empty()
                : Optional.of("every address has just failed for the back end " + Units.list(down));
        return new Report("backends", String.join("; ", rows), metrics, trouble);
    }

    private static String describe(ConnectionPool pool) {
        return "%s %s (connections %d, busy %d, failures %d)"
                .formatted(
                        pool.address(),
                        pool.health().isResting() ? "rested" : "up",
                        pool.open(),
                        pool.busy(),
                        pool.health().failures());
    }

    private static Stream<Metric> metrics(ConnectionPool pool) {
        AddressHealth health = pool.health();
        return Stream.of(
                Metric.gauge(
                        "backend.up",
                        "Whether the address is in use, and not resting after a failure",
                        health.isResting() ? 0 : 1),
                Metric.gauge("backend.connections", "Connections to the address", pool.open()),
                Metric.gauge("backend.busy", "Those of them that carry a request", pool.busy()),
                Metric.gauge("backend.waiting", "Requests that wait for a connection", pool.waiting()),
                Metric.counter("backend.requests", "Requests sent to the address", health.requests()),
                Metric.counter("backend.failures", "Tries that got no whole response", health.failures()));
    }
}
