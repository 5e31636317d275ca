package dev.gangway.pgi.markup;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a fragment offers to {@code <pgi-head/>}: its title, and its links, styles, scripts and {@code X-Head} values. */
public record HeadItems(Optional<TextSlice> title, List<TextSlice> others) {
    public static final HeadItems NONE = new HeadItems(Optional.empty(), List.of());

    /** An item's slice, its array's header, and its place in a list and in a page. */
    static final int ITEM_BYTES = 100;

    /** About how many bytes of the heap they take. */
    public long footprint() {
        return size() + (long) ITEM_BYTES * others.size();
    }

    public HeadItems plus(List<TextSlice> more) {
        return more.isEmpty()
                ? this
                : new HeadItems(
                        title, Stream.concat(others.stream(), more.stream()).toList());
    }

    public int size() {
        int size = title.isPresent() ? title.get().length() : 0;
        for (TextSlice other : others) {
            size += other.length();
        }
        return size;
    }
}
