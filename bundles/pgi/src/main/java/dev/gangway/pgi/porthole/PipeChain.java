package dev.gangway.pgi.porthole;

import dev.gangway.api.status.PortholeStatus;
import dev.gangway.pgi.cache.PortholeVersion;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.PortholeLog;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** A porthole and its pipes: what an include names, and what the cache keeps the output of. */
public final class PipeChain {
    private static final AtomicLong SERIALS = new AtomicLong();

    private final List<Porthole> links;
    private final Porthole generator;
    private final PortholeVersion version;
    private final KnownSalesLines knownSales;
    private final Optional<Output> constant;

    /** {@code links} are the generator and then its pipes. */
    PipeChain(List<Porthole> links) {
        this.links = links;
        this.generator = links.get(0);
        this.version = new PortholeVersion(generator.key(), SERIALS.incrementAndGet());
        this.knownSales = new KnownSalesLines(generator);
        this.constant = links.size() == 1 && generator.producer() instanceof Template template
                ? Optional.of(template.output())
                : Optional.empty();
    }

    List<Porthole> links() {
        return links;
    }

    public PortholeVersion version() {
        return version;
    }

    public KnownSalesLines knownSales() {
        return knownSales;
    }

    public Producer producer() {
        return generator.producer();
    }

    public PortholeLog log() {
        return generator.log();
    }

    public Duration timeout() {
        return generator.settings().timeout();
    }

    /** Its output, if it is a template with no pipes. */
    public Optional<Output> constant() {
        return constant;
    }

    /** Runs each link in turn. A burst that is not HTML is streamed, unless it is small and {@code keepable}. */
    public CompletableFuture<Output> run(Run run, RunServices services, boolean keepable) {
        return new PipeChainRun(links, run, services, keepable).start();
    }

    PortholeStatus status() {
        return log().status(
                        generator.definition().source().name(),
                        producer(),
                        knownSales.salesLines().texts());
    }
}
