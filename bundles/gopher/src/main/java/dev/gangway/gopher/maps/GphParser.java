package dev.gangway.gopher.maps;

import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The lines of a geomyidae {@code index.gph}: {@code [type|label|path|host|port]}, or text. */
final class GphParser {
    private static final Pattern BAR = Pattern.compile("(?<!\\\\)\\|");

    private GphParser() {}

    static Item parse(String line) {
        String trimmed = line.stripTrailing();
        if (trimmed.startsWith("[") && trimmed.endsWith("]")) {
            List<String> fields = Stream.of(BAR.split(trimmed.substring(1, trimmed.length() - 1), -1))
                    .map(field -> field.replace("\\|", "|"))
                    .toList();
            if (fields.size() == 5 && fields.get(0).length() == 1) {
                return link(fields);
            }
        }
        // The escape for text: a leading t in older versions, and "[|" in newer ones.
        int escape = line.startsWith("[|") ? 2 : line.startsWith("t") ? 1 : 0;
        return Item.info(line.substring(escape).replace("\t", " ".repeat(8)));
    }

    private static Item link(List<String> fields) {
        String host = fields.get(3).equals("server") ? "" : fields.get(3);

        Item item =
                Item.at(fields.get(0).charAt(0), fields.get(1), fields.get(2), host, MenuFields.port(fields.get(4)));
        return item.type() == ItemType.INFO ? Item.info(item.label()) : item.orRoot();
    }
}
