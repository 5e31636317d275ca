package dev.gangway.pgi.porthole;

import dev.gangway.api.web.UrlTemplate;
import dev.gangway.internal.status.PortholeStatus;
import dev.gangway.internal.web.Admission;
import dev.gangway.internal.web.CacheOverrides;
import dev.gangway.pgi.guard.Requirement;
import dev.gangway.pgi.load.CircuitBreaker;
import dev.gangway.pgi.load.RunMeter;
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

/**
 * A porthole together with the pipes that filter its output. An include names a chain, and the cache stores the chain's
 * final output.
 */
public final class PipeChain implements FragmentSource {

    private static final Duration HEAD_HELD = Duration.ofHours(1);

    private final List<Porthole> links;
    private final Porthole generator;
    private final SourceVersion version;
    private final KnownSalesLines knownSales;
    private final CircuitBreaker breaker;
    private final CacheOverrides overrides;
    private final Optional<Output> constant;
    private final List<Requirement> requirements;
    private final LongSupplier clock;
    private volatile long holdsHeadUntil;

    /**
     * Makes a chain. The first of the {@code links} is the porthole that generates the output, and the rest are its
     * pipes.
     */
    PipeChain(List<Porthole> links, LongSupplier clock) {
        this(links, SourceVersion.next(links.get(0).key()), new KnownSalesLines(links.get(0)), clock);
    }

    private PipeChain(List<Porthole> links, SourceVersion version, KnownSalesLines knownSales, LongSupplier clock) {
        this.clock = clock;
        this.holdsHeadUntil = clock.getAsLong();
        this.links = links;
        this.generator = links.get(0);
        this.requirements = links.stream()
                .flatMap(link -> link.settings().requirement().stream())
                .toList();
        this.version = version;
        this.knownSales = knownSales;
        this.overrides = CacheOverrides.of(generator.settings().table());
        this.breaker = new CircuitBreaker(clock, generator.log()::complain);
        this.constant = links.size() == 1 && generator.producer() instanceof Template template
                ? Optional.of(template.output())
                : Optional.empty();
    }

    /** Returns a chain of other links that make the same output. It goes on using what this chain has cached. */
    PipeChain continuedBy(List<Porthole> equivalent) {
        PipeChain next = new PipeChain(equivalent, version, knownSales, clock);
        next.holdsHeadUntil = holdsHeadUntil;
        return next;
    }

    List<Porthole> links() {
        return links;
    }

    /** Returns what a visitor must satisfy to be shown the output: the {@code require} of the porthole, and that of each of its pipes. */
    public List<Requirement> requirements() {
        return requirements;
    }

    /** Returns this porthole as the admission step knows it. One that asks a route or a back end has none, since it is admitted there. */
    public Optional<Admission.Source> admittedAs() {
        if (producer() instanceof RouteInclude || producer().url().isPresent()) {
            return Optional.empty();
        }
        boolean local = producer().startsProcesses()
                && generator.settings().limits().processes().isEmpty();
        return Optional.of(new Admission.Source(
                "porthole " + generator.key(), local, producer().capacity(), timeout()));
    }

    public SourceVersion version() {
        return version;
    }

    public KnownSalesLines knownSales() {
        return knownSales;
    }

    public CacheOverrides overrides() {
        return overrides;
    }

    public CircuitBreaker breaker() {
        return breaker;
    }

    /** Returns the meter of the porthole that generates the output. */
    public RunMeter meter() {
        return generator.meter();
    }

    /**
     * Ends the porthole's workers as they become idle, and resets its circuit breaker so that the new workers get a
     * fair try.
     */
    public void restart() {
        producer().restart();
        breaker.reset();
    }

    public Producer producer() {
        return generator.producer();
    }

    /** Tells whether all includes of this chain on one page share one output. */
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

    /**
     * Returns the URL that the porthole fetches, if the response may be cached by HTTP's rules. A chain with pipes has
     * none, because a response's headers do not say for how long a pipe's output is good.
     */
    public Optional<UrlTemplate> cacheableUrl() {
        return links.size() == 1 ? producer().url() : Optional.empty();
    }

    /**
     * Tells whether a streamed page must wait for this chain before it sends its head. That is so for an hour after the
     * chain last produced something that belongs there.
     */
    public boolean holdsHead() {
        return clock.getAsLong() - holdsHeadUntil < 0;
    }

    public void holdHead() {
        holdsHeadUntil = clock.getAsLong() + HEAD_HELD.toNanos();
    }

    /** Returns the chain's name for messages: the porthole's key, followed by its source if it fetches a URL. */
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

    /** Returns the output if it never changes, which is so for a template that has no pipes. */
    public Optional<Output> constant() {
        return constant;
    }

    /**
     * Runs the porthole and then each of its pipes. A response that replaces the page and is not HTML is streamed,
     * unless it is small and {@code keepable} accepts its head. {@code onAnswer} receives the head of the porthole's
     * own response, before any pipe.
     */
    public CompletableFuture<Output> run(
            Run run, RunServices services, Predicate<OutputHead> keepable, Consumer<OutputHead> onAnswer) {
        return new PipeChainRun(links, run, services, keepable).start(onAnswer);
    }

    PortholeStatus status() {
        PortholeStatus.Load load = breaker.state().load(meter().waiting(), meter().refusals());
        String source = generator.definition().source().name();
        return log().status(
                        source,
                        kind(),
                        producer().workers(),
                        knownSales.salesLines().texts(),
                        load);
    }
}
