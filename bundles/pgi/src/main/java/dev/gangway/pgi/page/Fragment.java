package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.pgi.http.UpstreamState;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.FragmentSource;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.session.Nest;
import dev.gangway.pgi.wire.Position;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** A node of a page's tree: the root or one include, with the output or the failure that it has come to. */
final class Fragment implements Nest {
    private static final Logger LOG = LoggerFactory.getLogger(Fragment.class);
    private static final Fragment[] NO_INCLUDES = {};

    private final Position position;
    private final @Nullable Fragment parent;
    private final @Nullable Include tag;
    private final int depth;
    private @Nullable Fragment[] includes = NO_INCLUDES;
    private @Nullable FetchedOutput fetched;
    private @Nullable Failure failure;
    private @Nullable FragmentSource source;
    private TextOrigin origin = TextOrigin.COMMON;
    private boolean includesByEsi;
    private List<String> notes = List.of();

    /** A trace shows when the fragment began and ended. These are values of {@link Loop#nanoTime}. */
    long begun;

    long ended;

    /** Makes a fragment that nothing includes: the root, or the fronted porthole. */
    Fragment(Position position) {
        this(position, null, null);
    }

    private Fragment(Position position, @Nullable Fragment parent, @Nullable Include tag) {
        this.position = position;
        this.parent = parent;
        this.tag = tag;
        this.depth = parent == null ? 0 : parent.depth + 1;
    }

    @Override
    public Position position() {
        return position;
    }

    @Override
    public @Nullable Fragment parent() {
        return parent;
    }

    /** Returns the tag that includes this fragment, or null for the root and the fronted porthole. */
    @Nullable
    Include tag() {
        return tag;
    }

    /** Returns how many includes lie between the root and this fragment. */
    int depth() {
        return depth;
    }

    void deliver(FetchedOutput delivered) {
        fetched = delivered;
        origin = TextOrigin.of(
                this,
                delivered,
                parent == null ? TextOrigin.COMMON : parent.origin,
                source == null ? null : source.log());
        if (delivered.output() instanceof Output.Html html && html.markup().includes() > 0) {
            includes = new Fragment[html.markup().includes()];
        }
    }

    /** Returns what compression must know of this fragment's output, which must have been delivered. */
    TextOrigin origin() {
        return origin;
    }

    /** Adds a remark to this fragment's line of the trace. */
    void note(String remark) {
        notes = Stream.concat(notes.stream(), Stream.of(remark)).toList();
    }

    List<String> notes() {
        return notes;
    }

    /** Returns the porthole, with its pipes, that makes this fragment, or null if a route makes it or no such porthole exists. */
    @Nullable
    PipeChain chain() {
        return source instanceof PipeChain chain ? chain : null;
    }

    void madeBy(@Nullable FragmentSource maker) {
        source = maker;
    }

    /** Returns what messages call this fragment. A URL's query is left out, since it may hold a secret. */
    private String title() {
        if (esi() == null) {
            return "porthole " + (source instanceof PipeChain chain ? chain.title() : position.key());
        }
        Optional<String> path = position.source().map(RequestTarget::parse).map(RequestTarget::path);
        return path.isPresent() ? "the include of " + Octets.text(path.get()) : "an attempt";
    }

    /** Returns the name of the porthole or the back end that makes this fragment. */
    String maker() {
        return source instanceof UpstreamState route ? route.name() : "porthole " + position.key();
    }

    /** Returns the kind of thing that makes this fragment, as a trace shows it. */
    String mode() {
        return source != null ? source.kind() : esi() != null ? "esi" : "missing";
    }

    /** Returns the ESI tag that includes this fragment, or null if no ESI tag does. */
    @Nullable
    EsiTag esi() {
        return tag == null ? null : tag.esi().orElse(null);
    }

    /**
     * Makes later streamed pages wait for this fragment's porthole and its ancestors, since it has sent something that belongs in a
     * response's head.
     */
    void holdHeads() {
        for (Fragment place = this; place != null; place = place.parent) {
            if (place.source instanceof PipeChain chain) {
                chain.holdHead();
            }
        }
    }

    /**
     * Reports a part of this fragment's output that does not reach the visitor. The trace always shows it, and the log does if it is
     * harmful.
     */
    void omit(Omission omission) {
        note(omission.text());
        if (omission.harmful() && source != null) {
            source.log().complainOnce(omission.text());
        }
    }

    /** Reports a mistake in this fragment's tag, in the name of the porthole or route whose output has that tag. */
    void blameOwner(Omission omission) {
        Fragment owner = parent;
        while (owner != null && owner.source == null) {
            owner = owner.parent;
        }
        (owner == null ? this : owner).omit(omission);
    }

    /**
     * Reports this fragment's failure to the log and in its porthole's status. A refusal by a guard is no fault, and overload is
     * reported as a whole, so those two are logged only for debugging.
     */
    void report(Request request, Failure why, Throwable thrown) {
        request.log(LOG, why.isForbidden() || why.kind() == Failure.Kind.NOT_ADMITTED ? Level.DEBUG : Level.WARN)
                .setCause(Failure.isExpected(thrown) ? null : thrown)
                .log(
                        "{} {}: {} at {}: {}",
                        request.method(),
                        Octets.text(request.path()),
                        title(),
                        position.path(),
                        why.getMessage());
        if (source instanceof PipeChain chain && !why.isForbidden()) {
            chain.log().failed(why.getMessage());
        }
    }

    /**
     * Tells whether this fragment has failed, or has its output for good. Until its ESI includes have come, one of them may still
     * fail it.
     */
    boolean isSettled() {
        for (int i = 0; includesByEsi && failure == null && i < includes.length; i++) {
            Fragment include = includes[i];
            if (include != null && !include.isSettled()) {
                return false;
            }
        }
        return fetched != null || failure != null;
    }

    /** Marks this fragment as failed. It may have had an output already, if what has failed is an ESI include that it requires. */
    void fail(Failure why) {
        failure = why;
        fetched = null;
    }

    @Nullable
    FetchedOutput fetched() {
        return fetched;
    }

    @Nullable
    Failure failure() {
        return failure;
    }

    /** Returns the status of a response that depends on this fragment, which must have failed. */
    int failureStatus() {
        Failure why = requireNonNull(failure);
        return why.isRefusal() || why.isForbidden() || why.kind() == Failure.Kind.TIMED_OUT ? why.status() : 502;
    }

    /** Returns this fragment's output, or null if it has failed or is still awaited. */
    @Nullable
    Output output() {
        return fetched == null ? null : fetched.output();
    }

    /** Adds a child for an include in this fragment's output. The include may stand in another's fallback. */
    Fragment add(Include include, Position place) {
        Fragment fragment = new Fragment(place, this, include);
        includes[include.ordinal() - 1] = fragment;
        includesByEsi |= include.esi().isPresent();
        return fragment;
    }

    /** Returns the child for an include in this fragment's output, or null if that include was never tried. */
    @Nullable
    Fragment of(Include include) {
        return includes[include.ordinal() - 1];
    }

    List<Fragment> includes() {
        return Stream.of(includes).filter(Objects::nonNull).toList();
    }

    /**
     * Drops this fragment's output and its children. A run that outlasts the page refers to its fragment's ancestors, and would keep
     * them in memory.
     */
    void clear() {
        for (Fragment include : includes) {
            if (include != null) {
                include.clear();
            }
        }
        includes = NO_INCLUDES;
        fetched = null;
    }

    /** Visits this fragment and all that is nested in it, in the order of the document. */
    void walk(Consumer<Fragment> visitor) {
        visitor.accept(this);
        for (Fragment include : includes) {
            if (include != null) {
                include.walk(visitor);
            }
        }
    }
}
