package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Key;
import dev.gangway.pgi.load.CircuitBreaker;
import dev.gangway.pgi.load.InputHash;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.wire.Position;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Gets each fragment of one page. It holds what their {@link FragmentFetch}es share. */
final class FragmentFetcher {
    /** What a breaker knows the agreeing of a mode by. */
    private static final long NEGOTIATION = new InputHash().value();

    private final PageAssembler assembler;
    private final PageRequest page;
    private final PageRuns runs;
    private final VisitorChanges changes;
    /** What the first include of each porthole got, for those that run once a page. */
    private final Map<Key, First> firsts = new HashMap<>();

    private PageContext context;
    private boolean bodyGiven;

    private record First(Position position, CompletableFuture<FetchedOutput> output) {}

    FragmentFetcher(
            PageAssembler assembler, PageRequest page, PageRuns runs, VisitorChanges changes, Set<Key> preferons) {
        this.assembler = assembler;
        this.page = page;
        this.runs = runs;
        this.changes = changes;
        this.context = page.context(preferons);
    }

    PageAssembler assembler() {
        return assembler;
    }

    PageRequest page() {
        return page;
    }

    PageRuns runs() {
        return runs;
    }

    VisitorChanges changes() {
        return changes;
    }

    Loop loop() {
        return page.request().loop();
    }

    PageContext context() {
        return context;
    }

    /** Takes up what the fronted porthole has made of the preferons. */
    void follow(Set<Key> preferons) {
        context = page.context(preferons);
    }

    /** Lets go of the outputs that it remembers. */
    void clear() {
        firsts.clear();
    }

    /** The body goes to the primary alone. One that runs once a page takes it wherever it is first included. */
    boolean claimBody(PipeChain chain, Position position) {
        boolean primary = page.main().isEmpty()
                ? position.isRoot()
                : page.main().get().equals(position.key()) && (position.isMain() || chain.runsOnceAPage());
        boolean claims = primary && !bodyGiven;
        bodyGiven |= claims;
        return claims;
    }

    CompletableFuture<FetchedOutput> fetch(PipeChain chain, Fragment fragment, boolean fronted) {
        bodyGiven |= fronted;
        if (chain.constant().isPresent()) {
            return completedFuture(FetchedOutput.template(chain.constant().get()));
        }
        Deadline deadline = new Deadline(loop(), chain.timeout());
        FragmentFetch fetch = new FragmentFetch(this, chain, fragment, deadline, fronted);
        boolean modeKnown = chain.producer().isModeKnown();
        if (modeKnown && !chain.runsOnceAPage()) {
            return fetch.get();
        }
        Position position = fragment.position();
        First first = firsts.get(position.key());
        CompletableFuture<FetchedOutput> output = (modeKnown ? Futures.done() : learnMode(chain, deadline))
                .thenCompose(known -> first != null && chain.runsOnceAPage() ? repeat(first, fragment) : fetch.get());
        firsts.putIfAbsent(position.key(), new First(position, output));
        return output;
    }

    private CompletableFuture<Void> learnMode(PipeChain chain, Deadline deadline) {
        CircuitBreaker.Permit permit = chain.breaker().acquire(NEGOTIATION);
        // Learning the mode counts against the timeout.
        deadline.end();
        return loop().resume(chain.producer().learnMode(loop()))
                .whenComplete((known, failure) -> permit.end(CircuitBreaker.Outcome.of(failure)));
    }

    private static CompletableFuture<FetchedOutput> repeat(First first, Fragment fragment) {
        if (!first.position().isFront()
                && !first.position().arguments().equals(fragment.position().arguments())) {
            String why =
                    "it runs once a page, so an include with other arguments got the output of the first; set each-include = true";
            fragment.omit(new Omission(why, true));
        }
        return first.output();
    }
}
