package dev.gangway.internal.store;

import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What every {@link Store} reports, in the same words and metrics.
 *
 * @param description its kind, and whatever else an operator should know. Only those with the password see it.
 * @param pendingPurges those made here that the other nodes may not have had yet
 * @param trouble for {@code /healthz}, which anybody may read
 */
public record StoreStatus(
        String description,
        long sessions,
        Quota quota,
        Evictions evictions,
        long pendingPurges,
        Optional<String> trouble) {
    /** How the trouble of a store that is down begins. Monitors match it. */
    public static final String DOWN = "the store does not answer";

    public StatusReporter.Report report(List<Metric> more) {
        List<Metric> metrics = new ArrayList<>(List.of(
                Metric.gauge("store.up", "1 if the store answers", trouble.isEmpty() ? 1 : 0),
                Metric.gauge("sessions", "Live sessions, on all nodes together", sessions),
                Metric.gauge("sessions.limit", "limits.sessions", quota.sessions()),
                Metric.gauge("purges.pending", "Purges that have yet to reach the other nodes", pendingPurges)));
        metrics.addAll(evictions.metrics());
        metrics.addAll(more);
        String summary = "%s; %s of %s sessions, %s evicted%s"
                .formatted(
                        description,
                        Units.count(sessions),
                        Units.count(quota.sessions()),
                        Units.count(evictions.total()),
                        pendingPurges == 0 ? "" : "; purges pending: " + Units.count(pendingPurges));
        return new StatusReporter.Report("store", summary, metrics, trouble);
    }
}
