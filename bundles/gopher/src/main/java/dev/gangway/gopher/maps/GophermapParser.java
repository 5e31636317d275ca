package dev.gangway.gopher.maps;

import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The lines of a Gophernicus {@code gophermap}. The first character decides what a line is, before any tab does. */
final class GophermapParser {
    private static final Pattern RETYPE = Pattern.compile(":\\.?([^=]+)=(\\p{Graph}).*");

    private GophermapParser() {}

    static MapLine parse(String line) {
        if (line.isEmpty()) {
            return show(line);
        }
        String rest = line.substring(1);
        return switch (line.charAt(0)) {
            case '#', '%' -> MapLine.Word.NOTHING;
            case '~' -> MapLine.Word.USERS;
            case '*' -> MapLine.Word.LISTING;
            case '.' -> MapLine.Word.STOP;
            case '!' -> new MapLine.Show(Item.title(rest));
            case '-' -> new MapLine.Hide(rest.strip());
            case '=' -> new MapLine.Include(rest.strip());
            // With a tab it is the Gopher+ type for a picture.
            case ':' -> line.contains("\t") ? show(line) : retype(line);
            default -> show(line);
        };
    }

    private static MapLine retype(String line) {
        Matcher parts = RETYPE.matcher(line);
        return parts.matches()
                ? new MapLine.Retype(
                        parts.group(1).toLowerCase(Locale.ROOT), parts.group(2).charAt(0))
                : MapLine.Word.NOTHING;
    }

    /** A line that is no command: a link, or text. */
    static MapLine show(String line) {
        MenuFields fields = MenuFields.of(line.replaceFirst("(?<! ) +$", ""));
        char type = line.isEmpty() ? ' ' : line.charAt(0);
        if (fields.count() == 1 || type <= ' ' || type > '~') {
            return new MapLine.Show(Item.info(line));
        }
        Item item = ClassicMenuParser.item(fields);
        if (item.isText()) {
            return new MapLine.Show(item.host().isEmpty() ? item.withServer("null.host", 1) : item);
        }
        boolean named = item.selector().isEmpty() && item.host().isEmpty() && ItemType.isGopher(type);
        return new MapLine.Show(named ? item.withSelector(item.label().strip()) : item);
    }
}
