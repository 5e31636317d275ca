package dev.gangway.pgi.porthole;

import dev.gangway.api.web.UrlTemplate;
import dev.gangway.internal.status.PortholeStatus;
import dev.gangway.pgi.load.CircuitBreaker;
import dev.gangway.pgi.load.LoadShedder;
import dev.gangway.pgi.run.FragmentSource;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.run.SourceVersion;
import dev.gangway.pgi.settings.Errors;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/** A porthole and its pipes: what an include names, and what the cache keeps the output of. */
public final class PipeChain implements FragmentSource {

    private static final Duration HEAD_HELD = Duration.ofHours(1);

    private final List<Porthole> links;
    private final Porthole generator;
    private final SourceVersion version;
    private final KnownSalesLines knownSales;
    private final CircuitBreaker breaker;
    private final Optional<Output> constant;
    private final LongSupplier clock;
    private volatile long holdsHeadUntil;

    /** {@code links} are the generator and then its pipes. */
    PipeChain(List<Porthole> links, LongSupplier clock) {
        this.clock = clock;
        this.holdsHeadUntil = clock.getAsLong();
        this.links = links;
        this.generator = links.get(0);
        this.version = SourceVersion.next(generator.key());
        this.knownSales = new KnownSalesLines(generator);
        this.breaker = new CircuitBreaker(clock, generator.log()::complain);
        this.constant = links.size() == 1 && generator.producer() instanceof Template template
                ? Optional.of(template.output())
                : Optional.empty();
    }

    List<Porthole> links() {
        return links;
    }

    public SourceVersion version() {
        return version;
    }

    public KnownSalesLines knownSales() {
        return knownSales;
    }

    public CircuitBreaker breaker() {
        return breaker;
    }

    /** That of its first link. */
    public LoadShedder shedder() {
        return generator.shedder();
    }

    /** Ends its workers as they become idle, and gives the new ones a fresh start. */
    public void restart() {
        producer().restart();
        breaker.reset();
    }

    public Producer producer() {
        return generator.producer();
    }

    /** Whether all its includes on a page get one output. */
    public boolean runsOnceAPage() {
        return producer().runsOnceAPage() && !generator.settings().eachInclude();
    }

    public Errors errors() {
        Errors stated = generator.settings().errors();
        return producer() instanceof RouteInclude
                        || (stated == Errors.UNSET && producer().url().isPresent())
                ? Errors.FALLBACK
                : stated;
    }

    /** The URL that it asks for, if it may be cached by HTTP's rules. Those say nothing of what a pipe makes of a response. */
    public Optional<UrlTemplate> cacheableUrl() {
        return links.size() == 1 ? producer().url() : Optional.empty();
    }

    /** Whether a streamed page is to wait for it before it sends its head, since it has lately had something to put there. */
    public boolean holdsHead() {
        return clock.getAsLong() - holdsHeadUntil < 0;
    }

    public void holdHead() {
        holdsHeadUntil = clock.getAsLong() + HEAD_HELD.toNanos();
    }

    /** What a message calls it: its key, and for one that asks another server, that too. */
    public String title() {
        return generator.key()
                + (producer().url().isPresent()
                        ? " (" + generator.definition().source().name() + ")"
                        : "");
    }

    @Override
    public String kind() {
        return producer().kind();
    }

    @Override
    public SourceLog log() {
        return generator.log();
    }

    public Duration timeout() {
        return generator.settings().timeout();
    }

    /** Its output, if it is a template with no pipes. */
    public Optional<Output> constant() {
        return constant;
    }

    /**
     * Runs each link in turn. A burst that is not HTML is streamed, unless it is small and {@code keepable}. {@code onAnswer} is
     * given the head of the first link's response.
     */
    public CompletableFuture<Output> run(
            Run run, RunServices services, Predicate<OutputHead> keepable, Consumer<OutputHead> onAnswer) {
        return new PipeChainRun(links, run, services, keepable).start(onAnswer);
    }

    PortholeStatus status() {
        PortholeStatus.Load load =
                breaker.state().load(shedder().waiting(), shedder().refusals());
        String source = generator.definition().source().name();
        return log().status(
                        source,
                        kind(),
                        producer().workers(),
                        knownSales.salesLines().texts(),
                        load);
    }
}
