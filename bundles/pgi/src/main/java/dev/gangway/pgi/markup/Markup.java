package dev.gangway.pgi.markup;

import java.util.List;

/**
 * A fragment's HTML, split once at its includes so that a page can be put together from slices.
 *
 * @param size its bytes, with those of its tags and fallbacks
 * @param includes how many includes it has, those in fallbacks too
 */
public record Markup(List<Part> parts, int size, int includes) {
    /** A piece of a fragment. */
    public sealed interface Part permits TextSlice, Include, HeadSlot {}

    /** {@code <pgi-head/>}. */
    public record HeadSlot() implements Part {}

    /** HTML that may not include: all of it is text. */
    public static Markup plain(byte[] html) {
        return new Markup(List.of(new TextSlice(html, 0, html.length)), html.length, 0);
    }
}
