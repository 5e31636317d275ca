package dev.gangway.pgi.markup;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * A fragment's HTML, split once at its includes so that a page can be put together from slices.
 *
 * @param source its bytes, with those of its tags and fallbacks
 * @param includes how many includes it has, those in fallbacks too
 * @param footprint about how many bytes of the heap it takes, with its source
 * @param title which of the parts are its first {@code <title>} element, if it has one outside any fallback
 * @param unfinished the comment, tag or element in which it ends, if that would swallow what follows it on a page
 */
public record Markup(
        List<Part> parts,
        ByteBuffer source,
        int includes,
        long footprint,
        Optional<Range> title,
        Optional<String> unfinished) {
    /** A piece of a fragment. */
    public sealed interface Part permits TextSlice, Include, HeadSlot {}

    /** {@code <pgi-head/>}. */
    public record HeadSlot() implements Part {}

    /** Some parts in a row; {@code to} is exclusive. */
    public record Range(int from, int to) {}

    public int size() {
        return source.capacity();
    }

    /** HTML that may not include: all of it is text. */
    public static Markup plain(byte[] html) {
        return IncludeScanner.scanInert(html);
    }
}
