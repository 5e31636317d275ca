package dev.gangway.pgi.porthole;

import dev.gangway.api.status.PortholeStatus;
import dev.gangway.pgi.cache.Seller;
import dev.gangway.pgi.run.Journal;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** A porthole and its pipes: what an include names, and what the cache keeps the output of. */
public final class Chain {
    private static final AtomicLong SERIALS = new AtomicLong();

    private final List<Porthole> links;
    private final Porthole generator;
    private final Seller seller;
    private final Stall stall;
    private final Optional<Output> constant;

    /** {@code links} are the generator and then its pipes. */
    Chain(List<Porthole> links) {
        this.links = links;
        this.generator = links.get(0);
        this.seller = new Seller(generator.key(), SERIALS.incrementAndGet());
        this.stall = new Stall(generator);
        this.constant = links.size() == 1 && generator.producer() instanceof Template template
                ? Optional.of(template.output())
                : Optional.empty();
    }

    List<Porthole> links() {
        return links;
    }

    public Seller seller() {
        return seller;
    }

    public Stall stall() {
        return stall;
    }

    public Producer producer() {
        return generator.producer();
    }

    public Journal journal() {
        return generator.journal();
    }

    public Duration timeout() {
        return generator.settings().timeout();
    }

    /** Its output, if it is a template with no pipes. */
    public Optional<Output> constant() {
        return constant;
    }

    /** Runs each link in turn. A burst that is not HTML is streamed, unless it is small and {@code keepable}. */
    public CompletableFuture<Output> run(Run run, Yard yard, boolean keepable) {
        return new ChainRun(links, run, yard, keepable).start();
    }

    PortholeStatus status() {
        return journal()
                .status(
                        generator.definition().source().name(),
                        producer(),
                        stall.offer().texts());
    }
}
