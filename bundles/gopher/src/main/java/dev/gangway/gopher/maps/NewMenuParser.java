package dev.gangway.gopher.maps;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import java.util.List;
import java.util.regex.Pattern;

/** Menus as New Gopher has them on the wire: {@code type TAB name TAB selector TAB search TAB host TAB port}. */
public final class NewMenuParser {
    private static final Pattern LINE = Pattern.compile("([imsueb]|(text|image|audio|video|application)/[\\w.+-]+)\t");

    private NewMenuParser() {}

    /** Whether these {@link Octets} open with a menu's line. */
    public static boolean opens(String start) {
        return LINE.matcher(start).lookingAt();
    }

    /** Whether they are an interactive step: a line to follow, and then something that is no menu. */
    public static boolean opensInteraction(String start) {
        return start.startsWith("s\t")
                && start.lines()
                        .skip(1)
                        .findFirst()
                        .filter(line -> !opens(line))
                        .isPresent();
    }

    public static List<Item> parse(byte[] menu) {
        return new String(menu, ISO_8859_1)
                .lines()
                .limit(Menu.MOST_ITEMS + 1)
                .map(line -> line.indexOf('\t') < 1 ? Item.info(line) : item(MenuFields.of(line)))
                .toList();
    }

    private static Item item(MenuFields fields) {
        String name = fields.get(1);
        return switch (fields.get(0)) {
            case "i" -> Item.info(name);
            case "e" -> Item.info(name).withType(ItemType.ERROR);
            case "u" -> Item.url(name, fields.get(2));
            default -> link(fields);
        };
    }

    private static Item link(MenuFields fields) {
        String query = fields.get(3).isEmpty() ? "" : "?" + Percent.encode(fields.get(3));
        if (fields.get(4).isEmpty()) {
            return Item.local(ItemType.of(ItemType.expand(fields.get(0))), fields.get(1), fields.get(2) + query);
        }
        String server = fields.get(4) + (fields.get(5).isEmpty() ? "" : ":" + fields.get(5));
        return Item.url(fields.get(1), "newgopher://" + server + Percent.encodePath(fields.get(2)) + query);
    }
}
