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
        List<String> troubles = new ArrayList<>();
        for (Backend backend : backends.get()) {
            rows.add(backend.name + ": "
                    + backend.pools.stream().map(BackendStatus::describe).collect(joining(", ")));
            backend.pools.forEach(pool -> metrics(pool)
                    .map(metric -> metric.labelled("backend", backend.name.text())
                            .labelled("address", pool.address().toString()))
                    .forEach(metrics::add));
            if (backend.pools.stream().allMatch(pool -> pool.health().hasJustFailed())) {
                down.add(backend.name);
            } else if (backend.pools.stream().anyMatch(pool -> pool.health().isWell())) {
                backend.pools.forEach(pool -> pool.health()
                        .fault()
                        .ifPresent(why -> troubles.add(pool.origin() + " is left out, since " + why)));
            }
            backend.pools.stream()
                    .filter(pool -> pool.streams() >= backend.settings.streams())
                    .forEach(pool -> troubles.add(pool.origin() + " has no room for more streams"));
        }
        if (!down.isEmpty()) {
            troubles.add(0, "every address has just failed for the back end " + Units.list(down));
        }
        Optional<String> trouble = troubles.isEmpty() ? Optional.empty() : Optional.of(String.join("; ", troubles));
        return new Report("backends", String.join("; ", rows), metrics, trouble);
    }

    private static String describe(ConnectionPool pool) {
        return "%s %s (connections %d, busy %d, failures %d)"
                .formatted(
                        pool.address(),
                        pool.health().isWell() ? "up" : "rested",
                        pool.open(),
                        pool.busy(),
                        pool.health().failures());
    }

    private static Stream<Metric> metrics(ConnectionPool pool) {
        AddressHealth health = pool.health();
        return Stream.of(
                Metric.gauge(
                        "backend.up",
                        "Whether the address is well, and has not failed since its last good answer",
                        health.isWell() ? 1 : 0),
                Metric.gauge("backend.connections", "Connections to the address", pool.open()),
                Metric.gauge("backend.busy", "Those of them that carry a request", pool.busy()),
                Metric.gauge("backend.streams", "Those of them whose response has begun and goes on", pool.streams()),
                Metric.gauge("backend.waiting", "Requests that wait for a connection", pool.waiting()),
                Metric.counter("backend.requests", "Requests sent to the address", health.requests()),
                Metric.counter(
                        "backend.failures",
                        "Tries that got no whole response, or a 500, 502, 503 or 504",
                        health.failures()));
    }
}
