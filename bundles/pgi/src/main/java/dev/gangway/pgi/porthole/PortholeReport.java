package dev.gangway.pgi.porthole;

import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Units;
import dev.gangway.internal.status.PortholeStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reports the portholes' failures, open circuit breakers and refused runs to the status, the metrics and the health check. */
public final class PortholeReport {
    private PortholeReport() {}

    public static StatusReporter.Report of(List<PortholeStatus> portholes) {
        List<Metric> metrics = new ArrayList<>();
        List<String> breakers = new ArrayList<>();
        List<Key> down = new ArrayList<>();
        long waiting = 0;
        long refusals = 0;
        for (PortholeStatus porthole : portholes) {
            PortholeStatus.Load load = porthole.load();
            metrics(load)
                    .forEach(metric -> metrics.add(
                            metric.labelled("porthole", porthole.key().text())));
            waiting += load.waiting();
            refusals += load.refusals();
            if (load.open() || load.openInputs() > 0) {
                breakers.add("the breaker of " + porthole.key() + " is " + load.breaker());
            }
            if (load.open()) {
                down.add(porthole.key());
            }
        }
        String summary = Units.count(waiting) + " waiting, " + Units.count(refusals) + " refused; "
                + (breakers.isEmpty() ? "no breaker is open" : String.join(", ", breakers));
        List<Key> failing = portholes.stream()
                .filter(PortholeStatus::failing)
                .map(PortholeStatus::key)
                .toList();
        return new StatusReporter.Report(
                "portholes",
                failing.isEmpty() ? summary : summary + "; failing: " + Units.list(failing),
                metrics,
                down.isEmpty() ? Optional.empty() : Optional.of("portholes keep timing out: " + Units.list(down)));
    }

    private static List<Metric> metrics(PortholeStatus.Load load) {
        String refused = "Runs that were refused";
        return List.of(
                Metric.gauge("porthole.waiting", "Runs that wait for a worker or a process", load.waiting()),
                Metric.counter("porthole.refusals", refused, load.shed()).labelled("reason", "overload"),
                Metric.counter("porthole.refusals", refused, load.blocked()).labelled("reason", "breaker"),
                Metric.gauge(
                        "porthole.breaker.open", "1 while its breaker is open for all inputs", load.open() ? 1 : 0),
                Metric.gauge(
                        "porthole.breaker.inputs",
                        "The single inputs that its breaker is open for",
                        load.openInputs()));
    }
}
