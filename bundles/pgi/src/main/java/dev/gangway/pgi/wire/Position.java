package dev.gangway.pgi.wire;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where on a page a porthole is included, and how: all that {@code pgi-request} tells it. Two are equal if they tell the
 * same. One is made and looked up for every include of every page, so its path and id are spelled out only on demand.
 */
public final class Position {
    /** The name under which a layout includes the primary. */
    public static final Key MAIN = new Key("r-main");

    /** The attribute that includes a URL, and the name and key of such an include. */
    public static final Key SOURCE = new Key("pgi-src");

    private static final int NO_PLACE = -1;
    private static final Step ANY_ROOT = new Step(null, new Key("any"), NO_PLACE);
    private static final Step ANY_MAIN = new Step(ANY_ROOT, MAIN, NO_PLACE);
    private static final Step ANY_OTHER = new Step(ANY_ROOT, new Key("any"), NO_PLACE);

    private final Step step;
    private final Key key;
    private final List<Argument> arguments;

    /** An attribute of an include tag. The value is {@link Octets}. */
    public record Argument(Key name, String value) {}

    /** The last step on the way from the root. */
    private record Step(@Nullable Step before, Key name, int ordinal) {
        StringBuilder path(StringBuilder out, String slash) {
            return (before == null ? out : before.path(out, slash).append(slash)).append(name.text());
        }

        StringBuilder id(StringBuilder out) {
            return before == null ? out.append('p') : before.id(out).append('-').append(ordinal);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Step that
                    && ordinal == that.ordinal
                    && name.equals(that.name)
                    && (before == null ? that.before == null : before.equals(that.before));
        }

        @Override
        public int hashCode() {
            return ((before == null ? 0 : before.hashCode()) * 31 + name.hashCode()) * 31 + ordinal;
        }
    }

    private Position(Step step, Key key, List<Argument> arguments) {
        this.step = step;
        this.key = key;
        this.arguments = arguments;
    }

    public static Position root(Key key) {
        return new Position(new Step(null, key, 0), key, List.of());
    }

    /** The position of this one's include number {@code ordinal}. They count from 1; 0 is the fronted porthole. */
    public Position child(Key name, int ordinal, Key key, List<Argument> arguments) {
        return new Position(new Step(step, name, ordinal), key, arguments);
    }

    /** The same place, with other arguments. */
    public Position withArguments(List<Argument> others) {
        return new Position(step, key, others);
    }

    /** The same place, for a pipe that works on its output. */
    public Position withKey(Key key) {
        return new Position(step, key, arguments);
    }

    /** The same without its path and id. It still tells the root and the primary from the rest: their output is treated apart. */
    public Position anywhere() {
        return new Position(isRoot() ? ANY_ROOT : isMain() ? ANY_MAIN : ANY_OTHER, key, arguments);
    }

    /** False for one that {@link #anywhere} has made, whose path and id are empty. */
    public boolean hasPlace() {
        return step.ordinal() != NO_PLACE;
    }

    /** The URL, if it is that of an include with {@code pgi-src}. */
    public Optional<String> source() {
        return source(arguments);
    }

    /** The same for the arguments of a tag. */
    public static Optional<String> source(List<Argument> arguments) {
        return !arguments.isEmpty() && arguments.get(0).name().equals(SOURCE)
                ? Optional.of(arguments.get(0).value())
                : Optional.empty();
    }

    /** The include names from the root, joined by slashes. */
    public String path() {
        return hasPlace() ? step.path(new StringBuilder(), "/").toString() : "";
    }

    /** {@code p} for the root, then {@code p-2} for its second include, {@code p-2-1} for that one's first. */
    public String id() {
        return hasPlace() ? step.id(new StringBuilder()).toString() : "";
    }

    public Key key() {
        return key;
    }

    /** In the order of the tag. */
    public List<Argument> arguments() {
        return arguments;
    }

    public boolean isRoot() {
        return step.before() == null;
    }

    public boolean isMain() {
        return !isRoot() && step.name().equals(MAIN);
    }

    /** Whether it is that of a fronted porthole which is not the root. */
    public boolean isFront() {
        return !isRoot() && step.ordinal() == 0;
    }

    /** The value of {@code pgi-request}. */
    public String encode() {
        // No character of a key needs escaping.
        StringBuilder out = new StringBuilder(128);
        if (hasPlace()) {
            step.path(out.append("pgi-path="), "%2F");
            step.id(out.append("&pgi-key=").append(key.text()).append("&pgi-id="));
        } else {
            // Empty, and not absent: programs count on these three coming first.
            out.append("pgi-path=&pgi-key=").append(key.text()).append("&pgi-id=");
        }
        for (Argument argument : arguments) {
            out.append('&').append(argument.name().text()).append('=').append(Percent.encode(argument.value()));
        }
        return out.toString();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Position that
                && step.equals(that.step)
                && key.equals(that.key)
                && arguments.equals(that.arguments);
    }

    @Override
    public int hashCode() {
        return (step.hashCode() * 31 + key.hashCode()) * 31 + arguments.hashCode();
    }

    @Override
    public String toString() {
        return encode();
    }
}
