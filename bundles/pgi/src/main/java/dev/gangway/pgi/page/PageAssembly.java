package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.guard.PrivateResponse;
import dev.gangway.pgi.http.UpstreamState;
import dev.gangway.pgi.http.UrlFetcher;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.settings.EsiErrors;
import dev.gangway.pgi.wire.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Grows one page's tree of fragments, and makes the response from it. It begins with the fronted porthole if there is one, then takes
 * the root, and then each fragment's includes as soon as that fragment has its output. All of it happens on the request's loop, and
 * at once if every part is cached.
 */
final class PageAssembly {
    private final PageServices services;
    private final Request request;
    private final VisitorSession visitor;
    private final VisitorChanges changes;
    private final FragmentTree tree;
    private final PageMemory memory;
    private final PageNotes notes;
    private final Fragment root;

    /** This is null unless the request is for one instance of a porthole. */
    private final @Nullable InstanceSearch search;

    /** This completes when there can be a response: with the last fragment, or sooner if the page is streamed. */
    private final CompletableFuture<Void> ready = new CompletableFuture<>();

    /** This is null for a route's response with ESI, which has no portholes. */
    private @Nullable PortholeFetcher portholes;

    /** This is null unless the page may be streamed. */
    private @Nullable HeadGate gate;

    private @Nullable EsiFetcher esi;
    private @Nullable PageStream stream;
    private @Nullable Fragment fronted;

    /** The fragment whose output is the response: the root, or a fronted porthole that has answered by itself. */
    private Fragment top;

    private boolean advancing;
    private boolean released;

    /** How many fragments the page is waiting for. */
    private int pending;

    private PageAssembly(
            PageServices services,
            Request request,
            VisitorChanges changes,
            Position root,
            BiFunction<Position, Include, Position> placing,
            EsiErrors esiErrors,
            @Nullable InstanceSearch search) {
        this.services = services;
        this.request = request;
        this.visitor = changes.visitor();
        this.changes = changes;
        this.search = search;
        this.tree = new FragmentTree(services.runs().limits().get(), placing, esiErrors, search);
        this.memory = new PageMemory(request.loop(), this::cut);
        this.notes = new PageNotes(request.loop());
        this.root = new Fragment(root);
        this.top = this.root;
        request.notes().from(notes);
    }

    private PageAssembly(
            PageServices services, PageRequest page, VisitorChanges changes, @Nullable InstanceSearch search) {
        this(
                services,
                page.request(),
                changes,
                page.root(),
                page::place,
                page.route().esiErrors(),
                search);
        this.portholes = new PortholeFetcher(services, page, visitor, changes);
    }

    /** Assembles the page of a {@code page} route from its portholes, or {@code only} the fragment with that id. */
    static CompletableFuture<Response> ofPortholes(
            PageServices services,
            PageRequest page,
            VisitorChanges changes,
            @Nullable Position fronted,
            Optional<String> only) {
        InstanceSearch search =
                only.isEmpty() ? null : new InstanceSearch(only.get(), page::place, InstanceSearch.Purpose.SHOW);
        PageAssembly assembly = new PageAssembly(services, page, changes, search);
        // A page whose session is unread may yet fail as a whole, so it is not streamed.
        if (page.route().stream()
                && !assembly.visitor.isUnread()
                && search == null
                && !page.request().method().equals("HEAD")) {
            assembly.gate = new HeadGate(page, assembly.visitor, assembly::sendHead);
        }
        if (fronted == null) {
            assembly.tree.add(assembly.root);
        } else {
            assembly.fronted = new Fragment(fronted);
            assembly.top = assembly.fronted;
            assembly.tree.addFronted(assembly.fronted);
        }
        return assembly.finish(
                () -> assembly.respond(page.route().mergesCacheControl(), List.of(ResponseComposer.HTML)));
    }

    /** Finds the position of the instance with this id, by assembling its ancestors. The instance itself does not run. */
    static CompletableFuture<Position> locate(
            PageServices services, PageRequest page, VisitorChanges changes, String id) {
        InstanceSearch search = new InstanceSearch(id, page::place, InstanceSearch.Purpose.LOCATE);
        PageAssembly assembly = new PageAssembly(services, page, changes, search);
        assembly.tree.add(assembly.root);
        return assembly.finish(() -> search.result(assembly.root).position());
    }

    /** Assembles the page that a route's response describes in ESI. That response was asked for at the time {@code begun}. */
    static CompletableFuture<Response> ofEsi(
            PageServices services,
            UrlFetcher urls,
            UpstreamState maker,
            EsiErrors errors,
            CacheResult<Output> template,
            long begun) {
        PageAssembly assembly = new PageAssembly(
                services,
                urls.request(),
                new VisitorChanges(urls.visitor(), urls.request()),
                Position.root(maker.key()),
                PageAssembly::place,
                errors,
                null);
        Fragment root = assembly.root;
        assembly.esi = new EsiFetcher(urls, assembly.changes);
        root.madeBy(maker);
        root.begun = begun;
        assembly.await(
                root,
                Futures.attempt(() -> assembly.changes.apply(FetchedOutput.byHttpRules(template), root, maker.log())));
        Optional<String> type = template.value().head().headers().first("content-type");
        List<Header> contentType = type.isPresent() ? List.of(new Header("Content-Type", type.get())) : List.of();
        return assembly.finish(() -> assembly.respond(true, contentType));
    }

    private static Position place(Position owner, Include include) {
        return include.within(owner, include.name(), include.arguments());
    }

    /** Grows the tree, and then yields what {@code result} makes of it. Unless the page is streamed, the tree is then released. */
    private <T> CompletableFuture<T> finish(Supplier<T> result) {
        advance();
        if (pending > 0 && !released && !memory.beginWaiting(outputs(), request, visitor.session())) {
            cut();
        }
        return ready.thenApply(done -> {
            if (released) {
                throw Failure.from(new MemoryShortage(), 503);
            }
            try {
                return result.get();
            } finally {
                if (stream == null) {
                    release();
                }
            }
        });
    }

    private Response respond(boolean mergesCacheControl, List<Header> contentType) {
        Fragment shown = search != null && top == root ? search.result(root) : top;
        PageCacheControl caching = new PageCacheControl(request, visitor, mergesCacheControl);
        ResponseComposer composer =
                new ResponseComposer(request, caching, contentType, shown, fronted, changes.cookies());
        Response response = pending == 0 ? composer.response() : composer.streamed(this::startStream);
        if (request.notes().isTraced()) {
            addTrace();
        }
        return PrivateResponse.unstoredFor(visitor, visitor.isGuarded() ? PrivateResponse.of(response) : response);
    }

    private void addTrace() {
        List<Fragment> tops = top == root ? tops() : List.of(top);
        TraceBuilder tracing = new TraceBuilder(portholes == null ? null : portholes.context(), tops.get(0).begun);
        request.notes().addTrace(tops.stream().map(tracing::of).toList());
    }

    private Body startStream(PageRenderer renderer, PageHeaders headers) {
        PageStream body = new PageStream(request.loop(), renderer, headers, this::release);
        stream = body;
        request.ended().thenRun(body::close);
        return body;
    }

    private List<Output> outputs() {
        List<Output> outputs = new ArrayList<>();
        for (Fragment each : tops()) {
            each.walk(fragment -> Optional.ofNullable(fragment.output()).ifPresent(outputs::add));
        }
        return outputs;
    }

    /** Returns the fragments that nothing includes. */
    private List<Fragment> tops() {
        return fronted == null ? List.of(root) : List.of(fronted, root);
    }

    /** Fails the whole page for want of memory. Showing fallbacks would not do, since the page would go on holding its other parts. */
    private void cut() {
        if (released) {
            return;
        }
        MemoryShortage why = new MemoryShortage();
        fail(Failure.from(why, 503));
        if (portholes != null && portholes.runs != null) {
            portholes.runs.fail(why);
        }
    }

    private void fail(Failure why) {
        outputs().forEach(Output::discard);
        release();
        ready.completeExceptionally(why);
        if (stream != null) {
            stream.fail(why);
        }
    }

    /** Gives back the page's memory. The tree is emptied only if a run or a wait that outlasts the page might keep it alive. */
    private void release() {
        if (released) {
            return;
        }
        released = true;
        if (gate != null) {
            gate.shut();
        }
        tree.abandon();
        if (memory.isWaiting() || (portholes != null && portholes.runs != null)) {
            tops().forEach(Fragment::clear);
            Optional.ofNullable(portholes).ifPresent(PortholeFetcher::clear);
        }
        memory.close();
    }

    /** Begins every fragment that has not been begun, and then lets the response go as far as it can. */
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
            ready.complete(null);
        } else if (gate != null) {
            gate.openIfReady();
        }
    }

    private CompletableFuture<FetchedOutput> fetch(Fragment fragment) {
        EsiTag tag = fragment.esi();
        try {
            if (tag != null) {
                tree.checkLimits(fragment);
                esi = esi != null ? esi : new EsiFetcher(new UrlFetcher(services.routes(), request, visitor), changes);
                return esi.fetch(fragment, tag);
            }
            requireNonNull(portholes).bind(fragment);
            tree.checkLimits(fragment);
            return portholes.fetch(fragment, fragment == fronted);
        } catch (RuntimeException | Error e) {
            return failedFuture(e);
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
            if (!memory.addWait()) {
                cut();
            }
        }
        Consumer<FetchedOutput> onOutput = fetched -> resume(() -> settle(fragment, fetched));
        request.loop().when(fetching, onOutput, thrown -> resume(() -> fallBack(fragment, thrown)));
    }

    private void resume(Runnable settling) {
        settling.run();
        pending--;
        advance();
    }

    /** Puts an output in its place. If the page has no place for it, the fragment's fallback goes there. */
    private void settle(Fragment fragment, FetchedOutput fetched) {
        try {
            take(fragment, fetched);
            if (!released && !memory.add(fetched)) {
                cut();
            }
            if (fetched.result() != null) {
                notes.count(fragment, fetched.result());
            }
            settled(fragment, fetched.verdict());
        } catch (RuntimeException | Error e) {
            fallBack(fragment, e);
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
                    "it sent a response of its own, such as a download, after the page had begun to stream; make it the route's primary, or link to it with ?_pgi_front=KEY"
                            + VisitorSession.WILL_WAIT);
        } else if (fragment != fronted) {
            tree.show(fragment, fetched);
        } else {
            takeFronted(fragment, fetched);
        }
    }

    /** A fronted porthole that bursts or redirects is the whole response. After any other output, the page is assembled. */
    private void takeFronted(Fragment fragment, FetchedOutput fetched) {
        requireNonNull(portholes).followSession();
        if (fetched.output().bursts() || fetched.output().head().isRedirect()) {
            tree.endSearch();
            tree.show(fragment, fetched);
        } else {
            fragment.deliver(fetched);
            portholes.keepIfRefusal(fragment.position(), fetched);
            top = root;
            tree.add(root);
        }
    }

    private void fallBack(Fragment fragment, Throwable thrown) {
        Failure failure = Failure.from(thrown, 502);
        fragment.fail(failure);
        if (!released && visitor.isUnread() && failure.status() == 503) {
            // The part may need the session. A fallback in its place could show a user the page of a stranger.
            fail(failure);
        }
        if (!released && !request.ended().isDone()) {
            fragment.report(request, failure, thrown);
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

    /** Lets a streamed page's response begin. A traced request waits for the whole page, so that its trace shows what came too late. */
    private void sendHead() {
        if (!request.notes().isTraced()) {
            ready.complete(null);
        }
    }

    /** Only a trace needs the times of the fragments, so other requests are spared the reading of the clock. */
    private long now() {
        return request.notes().isTraced() ? request.loop().nanoTime() : 0;
    }
}
