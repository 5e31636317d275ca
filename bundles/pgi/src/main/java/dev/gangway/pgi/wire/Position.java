package dev.gangway.pgi.wire;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.internal.memory.HeapSize;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The place on a page at which a porthole is included, with the include's arguments. This is everything that the {@code
 * pgi-request} header tells the porthole, and two positions are equal if that header is.
 *
 * <p>A position is made for every include of every page, so its path and id are turned into text only on demand.
 */
public final class Position {
    /** The name under which a layout includes the primary porthole, which makes the page's main content. */
    public static final Key MAIN = new Key("r-main");

    /** The attribute with which an include names a URL. It also serves as the name and the key of such an include. */
    public static final Key SOURCE = new Key("pgi-src");

    private static final int NO_PLACE = -1;

    /** The ordinal of a step that has an id. A named instance stays the same when an include is added before it. */
    private static final int NAMED = -2;

    private static final Step ANY_ROOT = new Step(null, new Key("any"), NO_PLACE);
    private static final Step ANY_MAIN = new Step(ANY_ROOT, MAIN, NO_PLACE);
    private static final Step ANY_OTHER = new Step(ANY_ROOT, new Key("any"), NO_PLACE);

    private final Step step;
    private final Key key;
    private final List<Argument> arguments;
    private final boolean fronted;

    /** An attribute of an include tag. The value is {@link Octets}. */
    public record Argument(Key name, String value) {}

    /** One include on the path from the root of the page, linked to the include that contains it. */
    private record Step(@Nullable Step before, Key name, int ordinal, @Nullable Key id) {
        Step(@Nullable Step before, Key name, int ordinal) {
            this(before, name, ordinal, null);
        }

        StringBuilder path(StringBuilder out, String slash) {
            return (before == null ? out : before.path(out, slash).append(slash)).append(name.text());
        }

        StringBuilder id(StringBuilder out) {
            return before == null
                    ? out.append('p')
                    : before.id(out).append('-').append(id != null ? id.text() : Integer.toString(ordinal));
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Step that
                    && ordinal == that.ordinal
                    && name.equals(that.name)
                    && Objects.equals(id, that.id)
                    && (before == null ? that.before == null : before.equals(that.before));
        }

        @Override
        public int hashCode() {
            return ((before == null ? 0 : before.hashCode()) * 31 + name.hashCode()) * 31
                    + (id != null ? id.hashCode() : ordinal);
        }
    }

    private Position(Step step, Key key, List<Argument> arguments, boolean fronted) {
        this.fronted = fronted;
        this.step = step;
        this.key = key;
        this.arguments = arguments;
    }

    public static Position root(Key key) {
        return new Position(new Step(null, key, 0), key, List.of(), false);
    }

    /**
     * Returns the position of an include inside this one. Ordinals count from 1, and 0 marks the porthole to which a
     * form was sent (the fronted one).
     */
    public Position child(Key name, int ordinal, Key key, List<Argument> arguments) {
        return new Position(new Step(step, name, ordinal), key, arguments, false);
    }

    /** Returns the same position with the name that {@code pgi-id} gives it in place of its ordinal. */
    public Position named(Key id) {
        return new Position(new Step(step.before(), step.name(), NAMED, id), key, arguments, fronted);
    }

    /** Returns the same position for the run that a request fronts. */
    public Position fronted() {
        return new Position(step, key, arguments, true);
    }

    /** Returns the same place with other arguments. */
    public Position withArguments(List<Argument> others) {
        return new Position(step, key, others, fronted);
    }

    /** Returns the same place with another porthole's key, for a pipe that filters the output here. */
    public Position withKey(Key key) {
        return new Position(step, key, arguments, fronted);
    }

    /**
     * Returns this position without its path and id, so that one product can serve many places. The root and the
     * primary stay distinct from other places, because their output is processed differently.
     */
    public Position anywhere() {
        return new Position(isRoot() ? ANY_ROOT : isMain() ? ANY_MAIN : ANY_OTHER, key, arguments, fronted);
    }

    /** Tells whether the position has a path and an id, which one from {@link #anywhere} does not. */
    public boolean hasPlace() {
        return step.ordinal() != NO_PLACE;
    }

    /** Returns the URL in {@code pgi-src}, if the include has that attribute. */
    public Optional<String> source() {
        return source(arguments);
    }

    /** Returns the URL in {@code pgi-src}, if a tag's arguments hold one. */
    public static Optional<String> source(List<Argument> arguments) {
        return !arguments.isEmpty() && arguments.get(0).name().equals(SOURCE)
                ? Optional.of(arguments.get(0).value())
                : Optional.empty();
    }

    /** Returns the names of the includes from the root to here, joined by slashes. */
    public String path() {
        return hasPlace() ? step.path(new StringBuilder(), "/").toString() : "";
    }

    /**
     * Returns the id: {@code p} for the root, {@code p-2} for its second include, and {@code p-2-1} for the first
     * include in that.
     */
    public String id() {
        return hasPlace() ? step.id(new StringBuilder()).toString() : "";
    }

    public Key key() {
        return key;
    }

    /** Returns the arguments in the order in which the tag has them. */
    public List<Argument> arguments() {
        return arguments;
    }

    public boolean isRoot() {
        return step.before() == null;
    }

    public boolean isMain() {
        return !isRoot() && step.name().equals(MAIN);
    }

    /** Tells whether this is the position of a fronted porthole (one that a form was sent to) other than the root. */
    public boolean isFront() {
        return !isRoot() && fronted;
    }

    /**
     * Tells whether an include can show the output of the run that was fronted at this position. That is the instance which the request named.
     * If it named none, it is {@code r-main} for the primary, and any of its includes for another porthole.
     */
    public boolean isShownAt(Position include) {
        return key.equals(include.key)
                && (step.ordinal() == 0 ? !isMain() || include.isMain() : step.equals(include.step));
    }

    /** Returns the value of the {@code pgi-request} header. */
    public String encode() {
        // No character of a key needs escaping.
        StringBuilder out = new StringBuilder(128);
        if (hasPlace()) {
            step.path(out.append("pgi-path="), "%2F");
            step.id(out.append("&pgi-key=").append(key.text()).append("&pgi-id="));
        } else {
            // The path and the id are sent empty instead of being left out, because programs rely on these three keys
            // coming first.
            out.append("pgi-path=&pgi-key=").append(key.text()).append("&pgi-id=");
        }
        for (Argument argument : arguments) {
            out.append('&').append(argument.name().text()).append('=').append(Percent.encode(argument.value()));
        }
        return out.toString();
    }

    /** Estimates how many bytes of the heap the position takes, if it shares nothing with the markup that it was made from. */
    public int size() {
        int size = HeapSize.ofObject(3, 1) + sizeOf(key) + HeapSize.ofList(arguments.size());
        for (Step each = step; each != null; each = each.before()) {
            size += HeapSize.ofObject(3, 4) + sizeOf(each.name()) + sizeOf(each.id());
        }
        for (Argument argument : arguments) {
            size += HeapSize.ofObject(2, 0) + sizeOf(argument.name()) + HeapSize.ofString(argument.value());
        }
        return size;
    }

    private static int sizeOf(@Nullable Key key) {
        return key == null ? 0 : HeapSize.ofObject(1, 0) + HeapSize.ofString(key.text());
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
