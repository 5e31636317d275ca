package dev.gangway.gopher.maps;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.Menu;
import java.util.List;
import java.util.regex.Pattern;

/** Menus as RFC 1436 has them on the wire, which is how raw programs print them. */
public final class ClassicMenuParser {
    private static final Pattern LINE = Pattern.compile("\\p{Graph}[^\t\n]*\t[^\t\n]*\t[^\t\n]*\t\\d+[\t\r\n]");

    private ClassicMenuParser() {}

    /** Whether these {@link Octets} open with a menu's line. */
    public static boolean opens(String start) {
        return LINE.matcher(start).lookingAt();
    }

    /** The items up to the closing period, if there is one. A line without a tab is shown as text. */
    public static List<Item> parse(byte[] menu) {
        return new String(menu, ISO_8859_1)
                .lines()
                .takeWhile(line -> !line.equals("."))
                .limit(Menu.MOST_ITEMS + 1)
                .map(line -> line.indexOf('\t') < 1 ? Item.info(line) : item(MenuFields.of(line)))
                .toList();
    }

    static Item item(MenuFields fields) {
        String mark = fields.get(4).strip();
        return Item.at(
                        fields.get(0).charAt(0),
                        fields.get(0).substring(1),
                        fields.get(1),
                        fields.get(2).strip(),
                        MenuFields.port(fields.get(3)))
                .withMark(mark.equals("+") || mark.equals(Item.FORM) ? mark : "");
    }
}
