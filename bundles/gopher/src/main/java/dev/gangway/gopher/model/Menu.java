package dev.gangway.gopher.model;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A list of items. It remembers how it was last rendered, so a menu that is cached is not rendered for each request. */
public final class Menu implements Content {
    /** The most items in a menu. */
    public static final int MOST_ITEMS = 100_000;

    /** The most bytes in a map, or in any other text that a menu is made from. */
    public static final int MOST_BYTES = 16 << 20;

    /** About what an item or its attributes take, beside their text. */
    public static final int ITEM_BYTES = 300;

    private final List<Item> items;
    private final Optional<Instant> modified;
    private volatile @Nullable Formatted last;
    private @Nullable CompletableFuture<List<Attributes>> attributes;

    /** A dialect's way to write a menu. Those that write alike are equal. */
    public interface Format {
        /** The menu as {@link Octets}. */
        String render(List<Item> items);
    }

    private record Formatted(Format format, ByteBuffer bytes) {}

    /** A menu that was made just now. */
    public Menu(List<Item> items) {
        this(items, Optional.empty());
    }

    /** A menu with too many items ends by saying so. */
    public Menu(List<Item> items, Optional<Instant> modified) {
        this.modified = modified;
        this.items = items.size() <= MOST_ITEMS
                ? List.copyOf(items)
                : Stream.concat(
                                items.stream().limit(MOST_ITEMS),
                                Stream.of(Item.info("(This menu is cut off after " + MOST_ITEMS + " items.)")))
                        .toList();
    }

    public List<Item> items() {
        return items;
    }

    /** When the newest of the maps and link files that it was read from was changed. */
    public Optional<Instant> modified() {
        return modified;
    }

    /** About how many bytes of the heap it takes, with its rendered form. */
    public long footprint() {
        long bytes = 0;
        for (Item item : items) {
            bytes += ITEM_BYTES + 2L * (item.label().length() + item.selector().length());
        }
        return bytes;
    }

    /** The attributes of its items, which the first request to want them gathers for all. */
    public synchronized CompletableFuture<List<Attributes>> attributes(
            Supplier<CompletableFuture<List<Attributes>>> collector) {
        if (attributes == null) {
            attributes = collector.get();
        }
        return attributes;
    }

    public Bytes in(Format format) {
        Formatted formatted = last;
        if (formatted == null || !formatted.format().equals(format)) {
            formatted = new Formatted(format, ByteBuffer.wrap(Octets.bytes(format.render(items))));
            last = formatted;
        }
        return Bytes.of(List.of(formatted.bytes().duplicate()));
    }
}
