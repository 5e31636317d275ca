package dev.gangway.gopher.maps;

import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Selectors;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.ListIterator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A record of a UMN link file ({@code .Links}, {@code .names}, or a file in {@code .cap}): {@code Key=value} lines up to
 * a blank one.
 *
 * @param line where it starts, from 1
 * @param values by their keys in lower case. Lines that a backslash continues are joined by line feeds.
 */
public record LinkRecord(int line, Map<String, String> values) {
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,9}");

    public static List<LinkRecord> parse(byte[] file, Charset legacy) {
        List<LinkRecord> records = new ArrayList<>();
        Map<String, String> values = new HashMap<>();
        for (ListIterator<String> lines = TextLines.of(file, legacy).listIterator(); lines.hasNext(); ) {
            String[] pair = lines.next().strip().split("=", 2);
            // The UMN server ends a record at a comment too.
            if (pair[0].isEmpty() || pair[0].startsWith("#")) {
                values = values.containsKey("path") || pair[0].isEmpty() ? new HashMap<>() : values;
            } else if (pair.length == 2) {
                if (values.isEmpty()) {
                    records.add(new LinkRecord(lines.nextIndex(), values));
                }
                values.put(pair[0].strip().toLowerCase(Locale.ROOT), continued(pair[1], lines));
            }
        }
        return records;
    }

    private static String continued(String first, Iterator<String> lines) {
        StringBuilder value = new StringBuilder(first.strip());
        while (!value.isEmpty() && value.charAt(value.length() - 1) == '\\' && lines.hasNext()) {
            value.setCharAt(value.length() - 1, '\n');
            value.append(lines.next().strip());
        }
        return value.toString();
    }

    /** The name of the file whose entry it changes, if it does not add an entry. */
    public Optional<String> amends() {
        String path = value("path");
        return path.startsWith("./") || path.startsWith("~/")
                ? Optional.of(path.substring(2).replaceFirst("/$", ""))
                : Optional.empty();
    }

    public boolean hides() {
        return value("type").equals("X") || value("type").equals("-");
    }

    /** Its place in the menu: positive numbers come first, and negative ones last. */
    public int number() {
        return NUMBER.matcher(value("numb")).matches() ? Integer.parseInt(value("numb")) : 0;
    }

    /** Whether it has all that an entry of its own needs. */
    public boolean isComplete() {
        return values.containsKey("name") && !value("type").isEmpty();
    }

    /** Whether it has a name and a path, which is all that pygopherd needs to add an entry. */
    public boolean isNamedPath() {
        return values.containsKey("name") && values.containsKey("path");
    }

    /** The entry that it adds. */
    public Item item() {
        String host = value("host").equals("+") ? "" : value("host");
        String path = host.isEmpty() ? Selectors.withoutType(value("path").replaceFirst("^~/", "./")) : value("path");
        Item item = amend(Item.at(ItemType.TEXT, "", path, host, MenuFields.port(value("port"))));
        return item.isText() ? item.withSelector("").withServer("null.host", 1) : item.orRoot();
    }

    /** {@code item} with the name, type and abstract that this record gives. */
    public Item amend(Item item) {
        String type = value("type");
        Item named = item.withLabel(values.getOrDefault("name", item.label()));
        Item typed = type.isEmpty() ? named : named.withType(type.charAt(0));
        Item marked =
                type.matches(".[+?]") && !item.mark().equals(Item.FORM) ? typed.withMark(type.substring(1)) : typed;
        return values.containsKey("abstract")
                ? marked.withSummary(value("abstract").lines().toList())
                : marked;
    }

    private String value(String key) {
        return values.getOrDefault(key, "");
    }
}
