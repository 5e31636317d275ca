package dev.gangway.core.route;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.ClientSettings;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.IpAddresses;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Holds each client to the {@code limits.client-rate} that is in force. An edit of the rate starts every client afresh. */
@Component(
        immediate = true,
        service = {ClientRates.class, StatusReporter.class})
public final class ClientRates implements StatusReporter {
    private final LongAdder refused = new LongAdder();
    private final Subscription edits;
    private volatile Optional<ClientRateLimit> limit = Optional.empty();

    @Activate
    public ClientRates(@Reference Site site) {
        edits = site.onChange(this::follow);
        if (site.purpose() == Site.Purpose.SERVE) {
            follow(site.settings());
        }
    }

    @Deactivate
    void deactivate() {
        edits.close();
    }

    private void follow(Settings settings) {
        Optional<ClientSettings.Rate> rate = settings.clients().rate();
        if (!rate.equals(limit.map(ClientRateLimit::rate))) {
            limit = rate.map(edited -> new ClientRateLimit(edited, System::nanoTime));
        }
    }

    /** As {@link Router#admit}. A request that a front end gives no address for is nobody's. */
    void admit(Request request) {
        ClientRateLimit now = limit.orElse(null);
        if (now != null
                && !IpAddresses.parse(request.variable("REMOTE_ADDR"))
                        .map(now::allows)
                        .orElse(true)) {
            refused.increment();
            throw new Failure(429, "its client is over limits.client-rate");
        }
    }

    /** The answer to a request that was not admitted. */
    Response refusal() {
        Duration wait = limit.map(now -> now.rate().interval()).orElse(Duration.ZERO);
        long seconds = Math.max(1, wait.plusMillis(999).toSeconds());
        Response error = Response.error(429);
        return error.withHeaders(error.headers().without("Retry-After").with("Retry-After", Long.toString(seconds)));
    }

    @Override
    public Report report() {
        return new Report(
                "client rate",
                limit.map(now -> Units.count(refused.sum()) + " requests refused, " + Units.count(now.clients())
                                + " clients known")
                        .orElse("no limit"),
                List.of(Metric.counter("requests.over.rate", "Requests refused for limits.client-rate", refused.sum())),
                Optional.empty());
    }
}
