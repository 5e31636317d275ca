package dev.gangway.core.admission;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.Admission;
import dev.gangway.internal.web.Identity;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Keeps a {@link Gate} for each source, and reports on them. It outlives a swap of the bundles that use it. */
@Component(
        immediate = true,
        service = {Admission.class, StatusReporter.class})
public final class SiteAdmission implements Admission, StatusReporter {
    /** A front end can name any number of programs. Past this many sources, those that are used least start afresh. */
    private static final int MOST_SOURCES = 4096;

    private final Site site;
    private final ProcessorLoad load;
    private final DoubleSupplier clock;
    private final Clients clients = new Clients();
    private final Cache<String, Gate> gates = Caffeine.newBuilder()
            .maximumSize(MOST_SOURCES)
            .executor(Runnable::run)
            .build();

    @Activate
    public SiteAdmission(@Reference Site site, @Reference Disk disk) {
        this(site, new MeasuredLoad(disk), System::nanoTime);
    }

    /** {@code nanoTime} is the clock of the loops. */
    SiteAdmission(Site site, ProcessorLoad load, LongSupplier nanoTime) {
        this.site = site;
        this.load = load;
        long start = nanoTime.getAsLong();
        this.clock = () -> (nanoTime.getAsLong() - start) / 1e9;
    }

    @Override
    public CompletableFuture<Subscription> enter(Source source, Request request) {
        Gate gate = gates.getIfPresent(source.name());
        if (gate == null || !gate.described.equals(source)) {
            // An edit of the source's settings makes void what was learned about it.
            gate = gates.asMap()
                    .compute(
                            source.name(),
                            (name, old) -> old != null && old.described.equals(source) ? old : newGate(source));
        }
        Request visitors = request.notes().origin().orElse(request);
        return gate.enter(request, clients.nameOf(visitors, Identity.of(site.settings()), clock.getAsDouble()));
    }

    private Gate newGate(Source source) {
        return new Gate(
                source,
                new ConcurrencyLimit(source.local() ? load : null),
                () -> site.settings().limits().queue(),
                clients,
                clock);
    }

    @Override
    public void answered(Request request, int status) {
        clients.answered(request, Identity.of(site.settings()), status < 400, clock.getAsDouble());
    }

    @Override
    public Report report() {
        List<Metric> metrics = new ArrayList<>();
        List<String> overloaded = new ArrayList<>();
        long refused = 0;
        for (Gate gate : gates.asMap().values()) {
            Gate.Status status = gate.status();
            refused += status.refused();
            if (status.notable()) {
                Stream.of(
                                Metric.gauge(
                                        "admission.limit",
                                        "The requests that a source may work on at once, or 0 for any number",
                                        status.limit()),
                                Metric.gauge(
                                        "admission.waiting", "Requests that wait to be admitted", status.waiting()),
                                Metric.counter(
                                        "admission.refusals",
                                        "Requests that were refused for overload",
                                        status.refused()))
                        .forEach(metric -> metrics.add(metric.labelled("source", status.source())));
            }
            if (status.overloaded()) {
                overloaded.add(status.source() + " is overloaded, with " + status.limit() + " at work and "
                        + status.waiting() + " waiting");
            }
        }
        Collections.sort(overloaded);
        Optional<String> trouble = overloaded.isEmpty() ? Optional.empty() : Optional.of(String.join("; ", overloaded));
        return new Report(
                "admission",
                trouble.orElse("nothing is overloaded") + "; " + Units.count(refused) + " requests refused",
                metrics,
                trouble);
    }
}
