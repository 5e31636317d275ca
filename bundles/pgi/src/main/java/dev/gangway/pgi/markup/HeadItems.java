package dev.gangway.pgi.markup;

import dev.gangway.api.io.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What a fragment offers to {@code <pgi-head/>}: what the implicit pipe has lifted, and its {@code X-Head} values. */
public record HeadItems(List<Item> items, List<Omission> omissions) {
    public static final HeadItems NONE = new HeadItems(List.of(), List.of());

    /** An item's slice, its array's header, and its place in a list and in a page. */
    static final int ITEM_BYTES = 120;

    /** From which fragments a page takes an item. */
    public enum Kind {
        /** The title of a whole document: only the primary's. */
        DOCUMENT_TITLE,
        /** A title that was sent in {@code X-Head}, and so was meant for the page. */
        SENT_TITLE,
        /** A document's {@code base} or {@code meta http-equiv}, which would rule the whole page: only the primary's. */
        DIRECTIVE,
        /** All else: everyone's. */
        SHARED
    }

    /** One element, or an {@code X-Head} value less its title. */
    public record Item(Kind kind, TextSlice text) {}

    public boolean isEmpty() {
        return items.isEmpty() && omissions.isEmpty();
    }

    /** These, and then the values of {@code X-Head}. */
    public HeadItems plus(List<TextSlice> sent) {
        if (sent.isEmpty()) {
            return this;
        }
        List<Item> all = new ArrayList<>(items);
        sent.forEach(value -> addSent(Bytes.of(List.of(value.slice())).toArray(), all));
        return new HeadItems(List.copyOf(all), omissions);
    }

    /** These, with more that does not reach the page. */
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

    /** About how many bytes of the heap they take. */
    public long footprint() {
        return size() + (long) ITEM_BYTES * (items.size() + 4L * omissions.size());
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
