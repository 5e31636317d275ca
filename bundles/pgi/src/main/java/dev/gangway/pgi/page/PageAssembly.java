package dev.gangway.pgi.page;

import dev.gangway.api.io.Futures;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.site.Limits;
import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Position;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Grows one page's tree of fragments: the fronted porthole first, then the root, then each one's includes as soon as it has
 * been delivered. It all happens on the request's loop, and at once if every part is cached.
 */
final class PageAssembly {
    private static final Logger LOG = LoggerFactory.getLogger(PageAssembly.class);

    private final Map<Key, PipeChain> chains;
    private final PageRequest page;
    private final VisitorSession visitor;
    private final Limits limits;
    private final PageRuns runs;
    private final VisitorChanges changes;
    private final FragmentFetcher fetcher;
    private final PageMemory memory;
    private final boolean timed;
    private final Fragment root;
    private final CompletableFuture<PageAssembly> done = new CompletableFuture<>();
    /** Includes that are yet to be begun. Cached ones settle at once, and recursion could then outgrow the stack. */
    private final Deque<Fragment> unbegun = new ArrayDeque<>();

    private boolean beginning;
    private @Nullable Fragment fronted;
    private Fragment top;
    /** The first include past the limit. It fails so that the log says why, and the rest are not even tried. */
    private @Nullable Fragment surplus;

    private int pending;
    private int includes;
    private long size;

    PageAssembly(
            PageAssembler assembler,
            Map<Key, PipeChain> chains,
            PageRequest page,
            VisitorSession visitor,
            boolean timed) {
        this.chains = chains;
        this.page = page;
        this.visitor = visitor;
        this.timed = timed;
        this.limits = assembler.services().limits().get();
        this.runs = new PageRuns(assembler, page.request(), visitor);
        this.changes = new VisitorChanges(visitor);
        this.fetcher = new FragmentFetcher(
                assembler, page, runs, changes, visitor.session().preferons());
        this.root = new Fragment(Position.root(page.route().root()).withArguments(page.withRouteArguments(List.of())));
        this.top = root;
        this.memory = new PageMemory(page.request().loop(), this::cut);
    }

    CompletableFuture<PageAssembly> begin() {
        page.fronted().ifPresentOrElse(this::front, this::placeRoot);
        if (!done.isDone()) {
            cutUnless(memory.beginWaiting(outputs(), page.request(), visitor.session()));
        }
        return done;
    }

    /** What {@code reading} makes of the finished page. The tree is then let go, and a reply answers for what it keeps. */
    <T> T finish(Function<PageAssembly, T> reading) {
        try {
            return reading.apply(this);
        } finally {
            release();
        }
    }

    private List<Output> outputs() {
        List<Output> outputs = new ArrayList<>();
        Stream.of(fronted, root)
                .filter(Objects::nonNull)
                .forEach(tree -> tree.walk(
                        fragment -> Optional.ofNullable(fragment.output()).ifPresent(outputs::add)));
        return outputs;
    }

    private void cutUnless(boolean hasRoom) {
        if (!hasRoom) {
            cut();
        }
    }

    /** The page fails whole, since with fallbacks it would go on holding the rest. */
    private void cut() {
        MemoryShortage why = new MemoryShortage();
        if (done.completeExceptionally(Failure.from(why, 503))) {
            unbegun.clear();
            outputs().forEach(ResponseComposer::discard);
            runs.fail(why);
            release();
        }
    }

    private void release() {
        if (runs.hasRun() || memory.isWaiting()) {
            Stream.of(fronted, root).filter(Objects::nonNull).forEach(Fragment::clear);
            fetcher.clear();
        }
        memory.close();
    }

    Response response() {
        return new ResponseComposer(page.request(), top, fronted, changes.cookies(), visitor.cookie(), this::omit)
                .response();
    }

    private void omit(Fragment fragment, Omission omission) {
        fragment.note(omission.text());
        PipeChain chain = chains.get(fragment.position().key());
        if (omission.harmful() && chain != null) {
            chain.log().complainOnce(omission.text());
        }
    }

    List<Trace> trace() {
        List<Fragment> tops =
                Stream.of(fronted, top).filter(Objects::nonNull).distinct().toList();
        TraceBuilder tracing = new TraceBuilder(chains, fetcher.context(), tops.get(0).begun);
        return tops.stream().map(tracing::of).toList();
    }

    private void front(Key key) {
        Position place = root.position();
        if (!key.equals(place.key())) {
            place = page.main().equals(Optional.of(key))
                    ? place.child(Position.MAIN, 0, key, place.arguments())
                    : place.child(key, 0, key, List.of());
        }
        fronted = new Fragment(place);
        top = fronted;
        settle(top);
    }

    private void placeRoot() {
        top = root;
        settle(root);
    }

    /** Gets a fragment's output and puts it in its place. If either fails, its fallback goes there. */
    private void settle(Fragment fragment) {
        pending++;
        fragment.begun = now();
        CompletableFuture<FetchedOutput> fetching = Futures.attempt(() -> fetch(fragment));
        cutUnless(fetching.isDone() || memory.addWait());
        page.request()
                .loop()
                .when(
                        fetching,
                        fetched -> {
                            fragment.ended = now();
                            take(fragment, fetched);
                            cutUnless(memory.add(fetched));
                            settled();
                        },
                        thrown -> {
                            fragment.ended = now();
                            fallBack(fragment, thrown);
                            settled();
                        });
    }

    private CompletableFuture<FetchedOutput> fetch(Fragment fragment) {
        PipeChain chain = chainFor(fragment);
        return fragment == fronted ? fetcher.front(chain, fragment) : fetcher.fetch(chain, fragment);
    }

    private void take(Fragment fragment, FetchedOutput fetched) {
        if (done.isDone()) {
            ResponseComposer.discard(fetched.output());
            return;
        }
        if (fragment != fronted) {
            show(fragment, fetched);
            return;
        }
        fetcher.follow(visitor.session().preferons());
        if (fetched.output().bursts() || fetched.output().head().isRedirect()) {
            show(fragment, fetched);
        } else {
            fragment.deliver(fetched);
            placeRoot();
        }
    }

    private PipeChain chainFor(Fragment fragment) {
        if (fragment == surplus) {
            throw new Failure(502, "the page has over " + limits.includes() + " includes; raise limits.includes");
        }
        Include include = fragment.tag();
        if (include != null && include.mistake().isPresent()) {
            throw new Failure(
                    502, "line " + include.line() + ": " + include.mistake().get());
        }
        if (fragment.depth() > limits.depth()) {
            throw new Failure(
                    502, "includes nest over " + limits.depth() + " deep; break the loop, or raise limits.depth");
        }
        PipeChain chain = chains.get(fragment.position().key());
        if (chain == null) {
            throw new Failure(
                    502, "there is no such porthole; add it to portholes/, or bind the name in the route's names");
        }
        return chain;
    }

    private void show(Fragment fragment, FetchedOutput fetched) {
        if (fetched.output() instanceof Output.Html html) {
            int more = html.markup().size() + html.headItems().size();
            if (size + more > limits.page()) {
                throw new Failure(502, "with it the page would be over " + limits.page() + " bytes; raise limits.page");
            }
            size += more;
            fragment.deliver(fetched);
            expand(fragment, html.markup().parts());
        } else if (fetched.output().bursts()) {
            fragment.deliver(fetched);
        } else {
            throw new Failure(
                    502,
                    "its " + fetched.output().head().contentType()
                            + " cannot be part of a page; send HTML, or Burst: 1");
        }
    }

    private void expand(Fragment owner, List<Markup.Part> parts) {
        for (Markup.Part part : parts) {
            if (part instanceof Include include && surplus == null) {
                Fragment fragment = owner.add(
                        include,
                        page.keyOf(include.name()),
                        include.name().equals(Position.MAIN)
                                ? page.withRouteArguments(include.arguments())
                                : include.arguments());
                surplus = ++includes > limits.includes() ? fragment : null;
                unbegun.add(fragment);
            }
        }
    }

    private void fallBack(Fragment fragment, Throwable thrown) {
        Failure failure = Failure.from(thrown, 502);
        fragment.fail(failure);
        Request request = page.request();
        if (request.ended().isDone() || done.isDone()) {
            return;
        }
        Position position = fragment.position();
        LOG.atWarn()
                .setCause(Failure.isExpected(thrown) ? null : thrown)
                .log(
                        "{} {}: porthole {} at {}: {}",
                        request.method(),
                        Octets.text(request.path()),
                        position.key(),
                        position.path(),
                        failure.getMessage());
        Optional.ofNullable(chains.get(position.key()))
                .ifPresent(chain -> chain.log().failed(failure.getMessage()));
        Fragment owner = fragment.parent();
        Include include = fragment.tag();
        if (owner != null && include != null) {
            expand(owner, include.fallback());
        }
    }

    private void settled() {
        pending--;
        if (beginning) {
            return;
        }
        beginning = true;
        for (Fragment next = unbegun.poll(); next != null; next = unbegun.poll()) {
            settle(next);
        }
        beginning = false;
        if (pending == 0) {
            done.complete(this);
        }
    }

    private long now() {
        return timed ? System.nanoTime() : 0;
    }
}
