package dev.gangway.pgi.markup;

import dev.gangway.api.io.Bytes;
import dev.gangway.internal.memory.HeapSize;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The elements that a fragment offers to the layout's {@code <pgi-head/>}. They come from the head of its own document
 * and from its {@code X-Head} headers.
 */
public record HeadItems(List<Item> items, List<Omission> omissions) {
    public static final HeadItems NONE = new HeadItems(List.of(), List.of());

    /**
     * An estimate of the heap that one item takes besides its text: its slice, its array's header, and its entries in
     * lists.
     */
    static final int ITEM_BYTES = 120;

    /** The kind of an item, which decides from which fragments a page accepts it. */
    public enum Kind {
        /** The title of a whole document. A page takes it only from its primary porthole. */
        DOCUMENT_TITLE,
        /** A title that was sent in {@code X-Head}, and so was meant for the page. */
        SENT_TITLE,
        /**
         * A document's {@code base} or {@code meta http-equiv}. It affects the whole page, so it is taken only from the
         * primary porthole.
         */
        DIRECTIVE,
        /** The start tag of a document's {@code html} or {@code body}, whose attributes are to be merged into the layout's. */
        ATTRIBUTES,
        /** Any other element. A page takes these from every fragment. */
        SHARED
    }

    /** One element, or the part of an {@code X-Head} value that is not its title. */
    public record Item(Kind kind, TextSlice text) {}

    public boolean isEmpty() {
        return items.isEmpty() && omissions.isEmpty();
    }

    /** Returns these items followed by those in the given values of {@code X-Head}. */
    public HeadItems plus(List<TextSlice> sent) {
        if (sent.isEmpty()) {
            return this;
        }
        List<Item> all = new ArrayList<>(items);
        sent.forEach(value -> addSent(Bytes.of(List.of(value.slice())).toArray(), all));
        return new HeadItems(List.copyOf(all), omissions);
    }

    /** Returns these items with more notes on what does not reach the page. */
    public HeadItems omitting(List<Omission> more) {
        return new HeadItems(
                items, Stream.concat(omissions.stream(), more.stream()).toList());
    }

    public int size() {
        int size = 0;
        for (Item item : items) {
            size += item.text().length();
        }
        return size;
    }

    /** Estimates how many bytes of the heap the items take. */
    public long footprint() {
        return HeapSize.ofObject(2, 0)
                + 2L * (HeapSize.ofObject(1, 1) + HeapSize.ofReferences(0))
                + size()
                + (long) ITEM_BYTES * (items.size() + 4L * omissions.size());
    }

    private static void addSent(byte[] value, List<Item> into) {
        int done = 0;
        int title = -1;
        for (TagScanner tags = new TagScanner(value, 0, value.length); tags.next(); ) {
            if (tags.opens("title") && tags.isOfDocument()) {
                title = tags.start();
            } else if (tags.closes("title") && title >= 0) {
                addShared(value, done, title, into);
                into.add(new Item(Kind.SENT_TITLE, new TextSlice(value, title, tags.end())));
                done = tags.end();
                title = -1;
            }
        }
        addShared(value, done, value.length, into);
    }

    private static void addShared(byte[] value, int from, int to, List<Item> into) {
        if (new HtmlBytes(value, to).skipSpace(from) < to) {
            into.add(new Item(Kind.SHARED, new TextSlice(value, from, to)));
        }
    }
}
