package dev.gangway.pgi.markup;

import dev.gangway.internal.memory.HeapSize;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * A fragment's HTML, split once at its includes so that a page can be put together from slices.
 *
 * @param source the fragment's bytes, including those of its tags and fallbacks
 * @param includes the number of includes, counting those inside fallbacks
 * @param footprint an estimate of the heap that the source and its parsed tags take, in bytes
 * @param title the parts that make up the first {@code <title>} element, if there is one outside any fallback
 * @param unfinished the comment, tag or element that is still open at the end, if it would swallow what follows the
 *     fragment on a page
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

    /** The place of a {@code <pgi-head/>} tag, where the head items of the page's fragments go. */
    public record HeadSlot() implements Part {}

    /** A range of indexes into the parts. {@code to} is exclusive. */
    public record Range(int from, int to) {}

    public int size() {
        return source.capacity();
    }

    /** Estimates the bytes of the heap that this record, its buffer and its list of parts take, which {@link #footprint} leaves out. */
    public long overhead() {
        return HeapSize.ofObject(4, 12)
                + HeapSize.ofObject(2, 32)
                + (HeapSize.ofBytes(size()) - size())
                + HeapSize.ofList(parts.size())
                + (long) TextSlice.BYTES * parts.size()
                + (title.isPresent() ? HeapSize.ofObject(1, 0) + HeapSize.ofObject(0, 8) : 0)
                + unfinished
                        .map(open -> HeapSize.ofObject(1, 0) + HeapSize.ofString(open))
                        .orElse(0);
    }

    /** Returns the markup of HTML that may not include. Any PGI tags in it stay plain text. */
    public static Markup plain(byte[] html) {
        return IncludeScanner.scanInert(html);
    }
}
