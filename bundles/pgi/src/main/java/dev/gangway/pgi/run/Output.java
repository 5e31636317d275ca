package dev.gangway.pgi.run;

import dev.gangway.api.io.Body;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.pgi.cache.Cacheable;
import dev.gangway.pgi.markup.EsiScanner;
import dev.gangway.pgi.markup.HeadItems;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.TextSlice;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The response of a porthole or a route. Unless it is {@link Streamed}, it is immutable, and can be cached and shared. */
public sealed interface Output extends Cacheable {
    OutputHead head();

    /** Whether this output is to be sent as the whole response, and not as a part of a page. PGI calls that a burst. */
    boolean bursts();

    @Override
    default Set<String> tags() {
        return head().isHttp() ? head().http().tags() : Set.of();
    }

    @Override
    default Optional<Failure> error() {
        return head().status() < 500
                ? Optional.empty()
                : Optional.of(new Failure(502, "it answered with status " + head().status()));
    }

    @Override
    default void compact(long now) {
        head().compact(now);
    }

    /** The output's array is pinned separately, because a reply that is being sent holds that array and nothing else. */
    @Override
    @SuppressWarnings("ByteBufferBackingArray") // The whole array is what stays alive.
    default void pinTo(MemoryAccount account) {
        byte[] array = this instanceof Html html
                ? html.markup().source().array()
                : this instanceof Whole whole ? whole.bytes().slice().array() : new byte[0];
        account.pin(array, array.length);
        account.pin(this, size() - array.length);
    }

    /** Returns the same body under another head.  */
    default Output withHead(OutputHead other) {
        if (this instanceof Html html) {
            return new Html(other, html.markup(), html.headItems());
        } else if (this instanceof Streamed streamed) {
            return new Streamed(other, streamed.body(), streamed.shared());
        }
        return new Whole(other, ((Whole) this).bytes(), bursts());
    }

    @Override
    default void discard() {
        if (this instanceof Streamed streamed) {
            streamed.body().close();
        }
    }

    /** HTML in UTF-8, or any text that has ESI, with its includes not yet expanded. */
    record Html(OutputHead head, Markup markup, HeadItems headItems) implements Output {
        /** Returns the response for {@code target} as a template, or nothing if it has no ESI tags. */
        public static Optional<Output> ofEsi(
                OutputHead head, byte[] bytes, HeadItems items, String target, MemoryAccount memory) {
            return EsiScanner.scan(bytes, head.http().asksForSsi(), target, memory)
                    .map(scanned -> new Html(head, scanned.markup(), items.omitting(scanned.omissions())));
        }

        @Override
        public boolean bursts() {
            return head.asksToBurst();
        }

        @Override
        public long size() {
            return HeapSize.ofObject(3, 0)
                    + head.size()
                    + markup.footprint()
                    + markup.overhead()
                    + headItems.footprint();
        }
    }

    /** A body that is not a template, held whole in memory. It can be part of a page only if an ESI tag includes it. */
    record Whole(OutputHead head, TextSlice bytes, boolean bursts) implements Output {
        @Override
        public long size() {
            return (long) HeapSize.ofObject(2, 1) + head.size() + TextSlice.BYTES + HeapSize.ofBytes(bytes.length());
        }
    }

    /**
     * A response that its source is still writing. Whoever does not send the body must close it.
     *
     * @param shared what the body is read from, if the response is being gathered for the cache meanwhile
     */
    record Streamed(OutputHead head, Body body, @Nullable SharedBody shared) implements Output {
        public Streamed(OutputHead head, Body body) {
            this(head, body, null);
        }

        @Override
        public boolean bursts() {
            return true;
        }

        @Override
        public long size() {
            return head.size();
        }
    }
}
