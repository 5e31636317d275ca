package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.load.CircuitBreaker;
import dev.gangway.pgi.load.InputHash;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.session.VisitorSnapshot;
import dev.gangway.pgi.wire.Position;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Gets the output of each porthole on one page, and holds what those fetches have in common. It is used on the page's loop. */
final class PortholeFetcher {
    /** The key under which a circuit breaker counts the timeouts of mode negotiation. */
    private static final long NEGOTIATION = new InputHash().value();

    final PageServices services;
    final PageRequest page;

    final VisitorChanges changes;

    /** Why no porthole of this page may use the cache, if none may. */
    final Optional<Miss> objection;

    /** What the first include of each porthole got. A porthole that runs once a page gives the same to its other includes. */
    private final Map<Key, First> firsts = new HashMap<>();

    final VisitorSession visitor;

    /** This stays null on a page that neither runs nor waits for anything. */
    @Nullable
    PageRuns runs;

    /** The visitor as {@link #context} has them. */
    private VisitorSnapshot snapshot;

    private PageContext context;
    private boolean bodyGiven;

    /** The fronted run's answer, if it has refused the request with a message that no include has shown yet. */
    private @Nullable First refusal;

    private record First(Position position, CompletableFuture<FetchedOutput> output) {}

    PortholeFetcher(PageServices services, PageRequest page, VisitorSession visitor, VisitorChanges changes) {
        this.services = services;
        this.page = page;
        this.visitor = visitor;
        this.changes = changes;
        this.objection = page.objection();
        this.snapshot = visitor.snapshot();
        this.context = page.context(snapshot.preferons());
    }

    PageContext context() {
        return context;
    }

    VisitorSnapshot snapshot() {
        return snapshot;
    }

    PageRuns runs() {
        runs = runs != null ? runs : new PageRuns(services, page.request(), visitor);
        return runs;
    }

    /** Gives the rest of the page the preferons as the fronted porthole has left them. */
    void followSession() {
        snapshot = visitor.snapshot();
        context = page.context(snapshot.preferons());
    }

    /**
     * Keeps the output of the fronted run if it has a 4xx status and some HTML. That is a message for the visitor, such as a form with its
     * mistakes marked, and a second run would not know of it.
     */
    void keepIfRefusal(Position fronted, FetchedOutput fetched) {
        if (fetched.output() instanceof Output.Html html
                && html.head().status() / 100 == 4
                && html.markup().size() > 0) {
            refusal = new First(fronted, completedFuture(fetched));
        }
    }

    /** Forgets the outputs of the first includes, so that a run which outlasts the page does not keep them alive. */
    void clear() {
        firsts.clear();
        refusal = null;
    }

    /** Tells whether this include gets the request's body. Only the primary does; if it runs once a page, its first include does. */
    boolean claimBody(PipeChain chain, Position position) {
        boolean primary = page.main().isEmpty()
                ? position.isRoot()
                : page.main().get().equals(position.key()) && (position.isMain() || chain.runsOnceAPage());
        boolean claims = primary && !bodyGiven;
        bodyGiven |= claims;
        return claims;
    }

    /** Notes which porthole, if any, makes a fragment. */
    void bind(Fragment fragment) {
        Position position = fragment.position();
        Optional<String> url = position.source();
        fragment.madeBy(
                url.isPresent()
                        ? services.portholes().routeInclude().of(url.get())
                        : page.chains().get(position.key()));
    }

    /** Gets the output of a fragment that has been through {@link #bind}. It may throw a {@link Failure}. */
    CompletableFuture<FetchedOutput> fetch(Fragment fragment, boolean fronted) {
        PipeChain chain = fragment.chain();
        if (chain == null) {
            throw new Failure(
                    502, "there is no such porthole; add it to portholes/, or bind the name in the route's names");
        }
        if (!chain.requirements().isEmpty()) {
            // Another porthole may have logged the visitor in or out. This one is still told the earlier preferons, so
            // both sets must pass.
            page.admit(visitor, snapshot.preferons(), chain, fragment.position());
            page.admit(visitor, visitor.preferons(), chain, fragment.position());
        }
        bodyGiven |= fronted;
        if (chain.constant().isPresent()) {
            return completedFuture(FetchedOutput.template(chain.constant().get()));
        }
        First refused = refusal;
        if (refused != null && refused.position().isShownAt(fragment.position())) {
            refusal = null;
            return refused.output();
        }
        Deadline deadline = new Deadline(page.request().loop(), chain.timeout());
        boolean modeKnown = chain.producer().isModeKnown();
        if (modeKnown && !chain.runsOnceAPage()) {
            return new PortholeFetch(this, chain, fragment, deadline, fronted).get();
        }
        Position position = fragment.position();
        First first = firsts.get(position.key());
        CompletableFuture<FetchedOutput> output = (modeKnown ? Futures.done() : learnMode(chain, deadline))
                .thenCompose(known -> first != null && chain.runsOnceAPage()
                        ? repeat(first, fragment)
                        : new PortholeFetch(this, chain, fragment, deadline, fronted).get());
        firsts.putIfAbsent(position.key(), new First(position, output));
        return output;
    }

    private CompletableFuture<Void> learnMode(PipeChain chain, Deadline deadline) {
        CircuitBreaker.Permit permit = chain.breaker().acquire(NEGOTIATION);
        // Asking for the deadline starts it, so the time of the negotiation counts against the timeout.
        deadline.end();
        Loop loop = page.request().loop();
        return loop.resume(chain.producer().learnMode(loop))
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
