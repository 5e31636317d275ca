package dev.gangway.gopher.model;

import dev.gangway.api.io.Body;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What is known about an item.
 *
 * @param views the preferred one first
 * @param blocks the lines of each further block, by its name: ABSTRACT, ASK
 */
public record Attributes(Item item, Instant modified, List<View> views, Map<String, List<String>> blocks) {
    public static final String ABSTRACT = "ABSTRACT";

    /** Those of an item that is no file: a line of text, a link to elsewhere, a page. */
    public static Attributes of(Item item, Instant now) {
        return new Attributes(
                item,
                now,
                item.isLocal() ? viewsOf(item) : List.of(),
                item.summary().isEmpty() ? Map.of() : Map.of(ABSTRACT, item.summary()));
    }

    /** The views that can be told from the item alone. */
    public static List<View> viewsOf(Item item) {
        String type = item.mediaType().isEmpty() ? ItemType.mediaType(item.type()) : item.mediaType();
        return (type.equals(ItemType.PLUS_MENU) ? Stream.of(type, ItemType.GOPHER_MENU) : Stream.of(type))
                .map(each -> new View(each, "", Body.UNKNOWN, item.selector()))
                .toList();
    }
}
