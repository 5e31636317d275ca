package dev.gangway.gopher.model;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.gopher.text.Utf8;
import java.net.URL;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A line of a menu. All its strings are {@link Octets}. One that could break its line cannot be made, its label is
 * always UTF-8, and its selector has no control character. A label may have them, for the sake of authors' ANSI colours.
 *
 * @param host empty for this server
 * @param port 0 for this server's
 * @param mark its Gopher+ field: {@code +}, {@code ?} for a form, or nothing
 * @param mediaType what it leads to, or nothing if only its type is known
 * @param summary the abstract that a link file gives it
 */
public record Item(
        char type,
        String label,
        String selector,
        String host,
        int port,
        String mark,
        String mediaType,
        List<String> summary) {
    public static final String URL = "URL:";
    public static final String FORM = "?";
    private static final Pattern ABSOLUTE_URL = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*://");
    private static final Pattern GOPHER_URL =
            Pattern.compile("(?i)gopher://(?:\\[([^]]+)]|([^/:]+))(?::(\\d{1,5}))?(?:/(?:(.)(.*))?)?");

    public Item {
        type = type > ' ' && type <= '~' ? type : ItemType.INFO;
        label = Utf8.repair(field(label));
        selector = ControlCharacters.escape(field(selector));
        host = ControlCharacters.escape(field(host));
    }

    /** An item of this server. */
    public static Item local(char type, String label, String selector) {
        return at(type, label, selector, "", 0);
    }

    public static Item at(char type, String label, String selector, String host, int port) {
        return new Item(type, label, selector, host, port, "", "", List.of());
    }

    public static Item info(String text) {
        return at(ItemType.INFO, text, "", "null.host", 1);
    }

    public static Item title(String text) {
        return at(ItemType.INFO, text, "TITLE", "null.host", 1);
    }

    /** A link to an absolute URL. */
    public static Item url(String label, String url) {
        Matcher parts = GOPHER_URL.matcher(url);
        if (!parts.matches()) {
            return local(ItemType.HTML, label, URL + url);
        }
        return at(
                requireNonNullElse(parts.group(4), "1").charAt(0),
                label,
                Percent.decode(requireNonNullElse(parts.group(5), "")),
                requireNonNullElse(parts.group(1), parts.group(2)),
                Integer.parseInt(requireNonNullElse(parts.group(3), "70")));
    }

    /** Text as one field of one line: a space stands for each tab, line end and NUL. */
    public static String field(String text) {
        return text.replace('\t', ' ').replace('\r', ' ').replace('\n', ' ').replace('\0', ' ');
    }

    /** Whether it is only there to be read. */
    public boolean isText() {
        return type == ItemType.INFO || type == ItemType.ERROR;
    }

    /** The address in a {@code URL:} selector, or in that of a {@code w} item. */
    public Optional<String> url() {
        return Selectors.url(selector).or(() -> type == 'w' ? Optional.of(selector) : Optional.empty());
    }

    /** Whether it leads to something that this server has. */
    public boolean isLocal() {
        return !isText() && ItemType.isGopher(type) && host.isEmpty() && port == 0 && url().isEmpty();
    }

    public Item withType(char type) {
        return new Item(type, label, selector, host, port, mark, mediaType, summary);
    }

    public Item withLabel(String label) {
        return new Item(type, label, selector, host, port, mark, mediaType, summary);
    }

    public Item withSelector(String selector) {
        return new Item(type, label, selector, host, port, mark, mediaType, summary);
    }

    public Item withServer(String host, int port) {
        return new Item(type, label, selector, host, port, mark, mediaType, summary);
    }

    public Item withMark(String mark) {
        return new Item(type, label, selector, host, port, mark, mediaType, summary);
    }

    public Item withMediaType(String mediaType) {
        return new Item(type, label, selector, host, port, mark, mediaType, summary);
    }

    public Item withSummary(List<String> summary) {
        return new Item(type, label, selector, host, port, mark, mediaType, summary);
    }

    /** The item, with an empty selector of this server taken to mean its root. */
    public Item orRoot() {
        return selector.isEmpty() && host.isEmpty() && ItemType.isGopher(type) ? withSelector("/") : this;
    }

    /** The item as seen from a menu in {@code folder}: a relative selector of this server is made absolute. */
    public Item under(String folder) {
        return withServer(host, 0).isLocal() && !ABSOLUTE_URL.matcher(selector).lookingAt()
                ? withSelector(Selectors.resolve(folder, selector))
                : this;
    }
}
