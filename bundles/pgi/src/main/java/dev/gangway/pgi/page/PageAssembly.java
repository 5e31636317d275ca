package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.http.RouteClient;
import dev.gangway.pgi.http.RouteServices;
import dev.gangway.pgi.http.RouteState;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Grows one page's tree of fragments: the fronted porthole first, then the root, then each one's includes as soon as it has
 * been delivered. It all happens on the request's loop, and at once if every part is cached.
 */
final class PageAssembly {

    private final PageRequest page;
    private final VisitorSession visitor;
    private final FragmentTree tree;
    private final PageRuns runs;
    private final VisitorChanges changes;
    private final FragmentFetcher fetcher;
    private final PageMemory memory;
    private final PageNotes notes;
    private final boolean traced;
    private final Fragment root;
    /** Completes when there can be a response: with the last fragment, or sooner if the page is streamed. */
    private final CompletableFuture<PageAssembly> ready = new CompletableFuture<>();
    /** Null unless the page may be streamed. */
    private final @Nullable HeadGate gate;

    private final RouteServices routes;

    private @Nullable EsiFetcher esi;
    private @Nullable PageStream stream;
    private @Nullable Fragment fronted;
    private Fragment top;
    private boolean advancing;
    private boolean released;

    /** How many fragments are awaited. */
    private int pending;

    PageAssembly(
            PageAssembler assembler,
            Map<Key, PipeChain> chains,
            PageRequest page,
            VisitorSession visitor,
            boolean traced) {
        this.page = page;
        this.visitor = visitor;
        this.traced = traced;
        this.notes = new PageNotes(page.request().loop());
        this.routes = assembler.routes();
        this.tree = new FragmentTree(assembler, chains, page);
        this.runs = new PageRuns(assembler, page.request(), visitor);
        this.changes = new VisitorChanges(visitor, page.request());
        this.fetcher = new FragmentFetcher(
                assembler, page, runs, changes, visitor.session().preferons());
        this.root = new Fragment(Position.root(page.route().root()).withArguments(page.withRouteArguments(List.of())));
        this.top = root;
        this.memory = new PageMemory(page.request().loop(), this::cut);
        this.gate = page.route().stream() && !page.request().method().equals("HEAD")
                ? new HeadGate(page, visitor, this::sendHead)
                : null;
    }

    CompletableFuture<PageAssembly> begin() {
        page.request().notes().from(notes);
        top = page.fronted().isPresent() ? front(page.fronted().get()) : root;
        tree.add(top);
        return grow();
    }

    /** Begins with a root that {@code maker} has answered already, to a request that was {@code begun} then. */
    CompletableFuture<PageAssembly> begin(FetchedOutput template, RouteState maker, RouteClient client, long begun) {
        page.request().notes().from(notes);
        esi = new EsiFetcher(client, changes);
        root.madeBy(maker);
        root.begun = begun;
        await(root, Futures.attempt(() -> changes.apply(template, root, maker.log())));
        return grow();
    }

    private CompletableFuture<PageAssembly> grow() {
        advance();
        if (pending > 0 && !released) {
            cutUnless(memory.beginWaiting(outputs(), page.request(), visitor.session()));
        }
        return ready;
    }

    /**
     * What {@code reading} makes of the page once it is ready. The tree is then let go, and a reply answers for what it keeps,
     * unless the page is being streamed.
     */
    <T> T finish(Function<PageAssembly, T> reading) {
        if (released) {
            throw Failure.from(new MemoryShortage(), 503);
        }
        try {
            return reading.apply(this);
        } finally {
            if (stream == null) {
                release();
            }
        }
    }

    Response response() {
        ResponseComposer composer = new ResponseComposer(page, top, fronted, changes.cookies());
        return pending == 0 ? composer.response() : composer.streamed(this::startStream);
    }

    List<Trace> trace() {
        List<Fragment> tops = top == root ? tops() : List.of(top);
        TraceBuilder tracing = new TraceBuilder(fetcher.context(), tops.get(0).begun);
        return tops.stream().map(tracing::of).toList();
    }

    private Body startStream(PageRenderer renderer, PageHeaders headers) {
        PageStream body = new PageStream(page.request().loop(), renderer, headers, this::release);
        stream = body;
        page.request().ended().thenRun(body::close);
        return body;
    }

    private List<Output> outputs() {
        List<Output> outputs = new ArrayList<>();
        for (Fragment each : tops()) {
            each.walk(fragment -> {
                Output output = fragment.output();
                if (output != null) {
                    outputs.add(output);
                }
            });
        }
        return outputs;
    }

    /** The fragments that nothing includes. */
    private List<Fragment> tops() {
        return fronted == null ? List.of(root) : List.of(fronted, root);
    }

    private void cutUnless(boolean hasRoom) {
        if (!hasRoom) {
            cut();
        }
    }

    /** The page fails whole, since with fallbacks it would go on holding the rest. */
    private void cut() {
        if (released) {
            return;
        }
        MemoryShortage why = new MemoryShortage();
        outputs().forEach(Output::discard);
        release();
        ready.completeExceptionally(Failure.from(why, 503));
        if (stream != null) {
            stream.fail(Failure.from(why, 503));
        }
        runs.fail(why);
    }

    private void release() {
        if (released) {
            return;
        }
        released = true;
        if (gate != null) {
            gate.shut();
        }
        tree.abandon();
        if (runs.hasRun() || memory.isWaiting()) {
            tops().forEach(Fragment::clear);
            fetcher.clear();
        }
        memory.close();
    }

    private Fragment front(Key key) {
        Position place = root.position();
        if (!key.equals(place.key())) {
            place = page.main().equals(Optional.of(key))
                    ? place.child(Position.MAIN, 0, key, place.arguments())
                    : place.child(key, 0, key, List.of());
        }
        fronted = new Fragment(place);
        return fronted;
    }

    /** Begins every fragment that is yet to be begun, and then lets the response go as far as it can. */
    private void advance() {
        if (advancing) {
            return;
        }
        advancing = true;
        for (Fragment next = tree.nextUnbegun(); next != null; next = tree.nextUnbegun()) {
            next.begun = now();
            await(next, fetch(next));
        }
        advancing = false;
        if (stream != null) {
            stream.advance();
        } else if (pending == 0) {
            ready.complete(this);
        } else if (gate != null) {
            gate.openIfReady();
        }
    }

    private void await(Fragment fragment, CompletableFuture<FetchedOutput> fetching) {
        if (Futures.hasSucceeded(fetching)) {
            settle(fragment, fetching.join());
            return;
        }
        pending++;
        if (!fetching.isDone()) {
            notes.waitFor(fragment.position());
            if (gate != null) {
                gate.begun(fragment);
            }
            cutUnless(memory.addWait());
        }
        page.request()
                .loop()
                .when(
                        fetching,
                        fetched -> {
                            settle(fragment, fetched);
                            resume();
                        },
                        thrown -> {
                            fallBack(fragment, thrown);
                            resume();
                        });
    }

    private void resume() {
        pending--;
        advance();
    }

    /** Puts an output in its place. If it has none, the fragment's fallback goes there. */
    private void settle(Fragment fragment, FetchedOutput fetched) {
        try {
            take(fragment, fetched);
            cutUnless(released || memory.add(fetched));
            settled(fragment, fetched.verdict());
        } catch (RuntimeException | Error e) {
            fallBack(fragment, e);
        }
    }

    private CompletableFuture<FetchedOutput> fetch(Fragment fragment) {
        EsiTag tag = fragment.esi();
        try {
            if (tag != null) {
                tree.checkLimits(fragment);
                esi = esi != null ? esi : new EsiFetcher(new RouteClient(routes, page.request(), visitor), changes);
                return esi.fetch(fragment, tag);
            }
            return fetcher.fetch(tree.chainFor(fragment), fragment, fragment == fronted);
        } catch (RuntimeException | Error e) {
            return failedFuture(e);
        }
    }

    private void take(Fragment fragment, FetchedOutput fetched) {
        Output output = fetched.output();
        if (released) {
            output.discard();
        } else if (output.bursts() && visitor.isCookieSent()) {
            output.discard();
            fragment.holdHeads();
            throw new Failure(
                    502,
                    "it burst after the head of this streamed page had been sent; for an hour pages wait for it; front it, or make it the primary");
        } else if (fragment != fronted) {
            tree.show(fragment, fetched);
        } else {
            takeFronted(fragment, fetched);
        }
    }

    private void takeFronted(Fragment fragment, FetchedOutput fetched) {
        fetcher.follow(visitor.session().preferons());
        if (fetched.output().bursts() || fetched.output().head().isRedirect()) {
            tree.show(fragment, fetched);
        } else {
            fragment.deliver(fetched);
            top = root;
            tree.add(root);
        }
    }

    private void fallBack(Fragment fragment, Throwable thrown) {
        Failure failure = Failure.from(thrown, 502);
        fragment.fail(failure);
        if (!released && !page.request().ended().isDone()) {
            fragment.report(page.request(), failure, thrown);
            Fragment outermost = tree.showFallback(fragment);
            if (gate != null && outermost != fragment) {
                gate.settled(outermost, false);
            }
        }
        settled(fragment, Trace.Verdict.FAILED);
    }

    private void settled(Fragment fragment, Trace.Verdict verdict) {
        fragment.ended = now();
        notes.settled(fragment.position(), verdict);
        if (gate != null) {
            gate.settled(fragment, fragment == fronted);
        }
    }

    /** A trace waits for the whole page all the same, and shows what would have come too late. */
    private void sendHead() {
        if (!traced) {
            ready.complete(this);
        }
    }

    private long now() {
        return traced ? page.request().loop().nanoTime() : 0;
    }
}
