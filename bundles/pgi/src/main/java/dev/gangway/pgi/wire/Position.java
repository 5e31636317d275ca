package dev.gangway.pgi.wire;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.List;

/**
 * Where on a page a porthole is included, and how: all that {@code pgi-request} tells it.
 *
 * @param path the include names from the root, joined by slashes
 * @param id {@code p} for the root, then {@code p-2} for its second include, {@code p-2-1} for that one's first
 * @param arguments {@link Octets}, in the order of the tag
 */
public record Position(String path, String id, Key key, List<Argument> arguments) {
    /** The name under which a layout includes the primary. */
    public static final Key MAIN = new Key("r-main");

    private static final String ROOT_ID = "p";

    /** An attribute of an include tag. */
    public record Argument(Key name, String value) {}

    public static Position root(Key key) {
        return new Position(key.text(), ROOT_ID, key, List.of());
    }

    /** The position of this one's include number {@code ordinal}. They count from 1; 0 is the fronted porthole. */
    public Position child(Key name, int ordinal, Key key, List<Argument> arguments) {
        return new Position(path + "/" + name.text(), id + "-" + ordinal, key, arguments);
    }

    /** The same place, for a pipe that works on its output. */
    public Position withKey(Key key) {
        return new Position(path, id, key, arguments);
    }

    public boolean isRoot() {
        return id.equals(ROOT_ID);
    }

    public boolean isMain() {
        return path.endsWith("/r-main");
    }

    /** The value of {@code pgi-request}. */
    public String encode() {
        StringBuilder out = new StringBuilder("pgi-path=").append(Percent.encode(path));
        out.append("&pgi-key=").append(key.text()).append("&pgi-id=").append(id);
        for (Argument argument : arguments) {
            out.append('&').append(argument.name().text()).append('=').append(Percent.encode(argument.value()));
        }
        return out.toString();
    }
}
