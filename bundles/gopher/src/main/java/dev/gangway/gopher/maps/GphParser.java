package dev.gangway.gopher.maps;

import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The lines of a geomyidae {@code index.gph}: {@code [type|label|path|host|port]}, or text. */
public final class GphParser {
    private static final Pattern BAR = Pattern.compile("(?<!\\\\)\\|");

    private GphParser() {}

    static Item parse(String line) {
        List<String> fields = fields(line);
        if (!fields.isEmpty()) {
            return link(fields);
        }
        // The escape for text: a leading t in older versions, and "[|" in newer ones.
        int escape = line.startsWith("[|") ? 2 : line.startsWith("t") ? 1 : 0;
        return Item.info(line.substring(escape).replace("\t", " ".repeat(8)));
    }

    /** Returns the text after a link's closing bracket, which no menu shows. */
    public static String afterLink(String line) {
        List<String> fields = fields(line);
        return fields.isEmpty() ? "" : fields.get(5).strip();
    }

    /**
     * Returns a link's five fields and then what follows it, or nothing if the line is no link. As in geomyidae, the port ends at the
     * first closing bracket, and only the first character of the type counts.
     */
    private static List<String> fields(String line) {
        String[] parts = line.startsWith("[") ? BAR.split(line.substring(1), -1) : new String[0];
        if (parts.length != 5 || !parts[0].matches("\\p{Graph}.*|.") || !parts[4].contains("]")) {
            return List.of();
        }
        return Stream.concat(Stream.of(parts).limit(4), Stream.of(parts[4].split("]", 2)))
                .map(field -> field.replace("\\|", "|"))
                .toList();
    }

    private static Item link(List<String> fields) {
        String host = fields.get(3).equals("server") ? "" : fields.get(3);

        Item item =
                Item.at(fields.get(0).charAt(0), fields.get(1), fields.get(2), host, MenuFields.port(fields.get(4)));
        return item.type() == ItemType.INFO ? Item.info(item.label()) : item.orRoot();
    }
}
