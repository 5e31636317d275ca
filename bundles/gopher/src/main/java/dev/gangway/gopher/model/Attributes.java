package dev.gangway.gopher.model;

import dev.gangway.api.io.Body;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What is known about an item.
 *
 * @param modified empty if it is not known
 * @param views the preferred one first
 * @param blocks each further block, by its name: ABSTRACT, ASK
 */
public record Attributes(Item item, Optional<Instant> modified, List<View> views, Map<String, Block> blocks) {
    /**
     * A block's value.
     *
     * @param reference an item that holds the value, or a longer form of it
     */
    public record Block(Optional<Item> reference, List<String> lines) {
        public static Block of(List<String> lines) {
            return new Block(Optional.empty(), lines);
        }

        public boolean isEmpty() {
            return reference.isEmpty() && lines.isEmpty();
        }
    }

    public static final String ABSTRACT = "ABSTRACT";

    /** Those of an item that is no file: a line of text, a link to elsewhere, a page. */
    public static Attributes of(Item item, Optional<Instant> modified) {
        return new Attributes(
                item,
                modified,
                item.isLocal() ? viewsOf(item) : List.of(),
                item.summary().isEmpty() ? Map.of() : Map.of(ABSTRACT, Block.of(item.summary())));
    }

    /** The views that can be told from the item alone. */
    public static List<View> viewsOf(Item item) {
        String type = item.mediaType().isEmpty() ? ItemType.mediaType(item.type()) : item.mediaType();
        return (type.equals(ItemType.PLUS_MENU) ? Stream.of(type, ItemType.GOPHER_MENU) : Stream.of(type))
                .map(each -> new View(each, "", Body.UNKNOWN, item.selector()))
                .toList();
    }
}
