package dev.gangway.pgi.markup;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * A fragment's HTML, split once at its includes so that a page can be put together from slices.
 *
 * @param source its bytes, with those of its tags and fallbacks
 * @param includes how many includes it has, those in fallbacks too
 * @param footprint about how many bytes of the heap it takes, with its source
 */
public record Markup(List<Part> parts, ByteBuffer source, int includes, long footprint) {
    /** A piece of a fragment. */
    public sealed interface Part permits TextSlice, Include, HeadSlot {}

    /** {@code <pgi-head/>}. */
    public record HeadSlot() implements Part {}

    public int size() {
        return source.capacity();
    }

    /** HTML that may not include: all of it is text. */
    public static Markup plain(byte[] html) {
        return new Markup(List.of(new TextSlice(html, 0, html.length)), ByteBuffer.wrap(html), 0, html.length);
    }
}
