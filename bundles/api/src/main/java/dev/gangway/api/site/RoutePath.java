package dev.gangway.api.site;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The {@code path} of a route, as {@link Octets}.
 *
 * @param segments each literal, or a {@code {name}} that takes any one segment. The root has none.
 * @param exact whether nothing may follow it
 * @param slash whether it was written with a last slash, which may then follow it even if it is exact
 */
public record RoutePath(List<String> segments, boolean exact, boolean slash) {
    /** {@code written} starts with a slash, and has no empty segment. */
    public static RoutePath of(String written, boolean exact) {
        return new RoutePath(
                Stream.of(written.split("/", -1))
                        .filter(segment -> !segment.isEmpty())
                        .toList(),
                exact,
                written.endsWith("/"));
    }

    /** The name in a segment such as {@code {id}}. */
    public static Optional<Key> parameter(String segment) {
        boolean braced = segment.startsWith("{") && segment.endsWith("}");
        String name = braced ? segment.substring(1, segment.length() - 1) : "";
        return Key.isValid(name) ? Optional.of(new Key(name)) : Optional.empty();
    }

    /** The part of a request's path that this one takes, with no last slash. This is SCRIPT_NAME. */
    public String prefix(String requestPath) {
        return requestPath.substring(0, end(requestPath));
    }

    /** What follows the {@link #prefix}. This is PATH_INFO. */
    public String rest(String requestPath) {
        return requestPath.substring(end(requestPath));
    }

    /** What each {@code {name}} takes of a request's path, in order. */
    public Map<Key, String> arguments(String requestPath) {
        Map<Key, String> arguments = new LinkedHashMap<>();
        int start = 0;
        for (String segment : segments) {
            int end = endOfSegment(requestPath, start);
            Optional<Key> name = parameter(segment);
            if (name.isPresent()) {
                arguments.put(name.get(), requestPath.substring(start + 1, end));
            }
            start = end;
        }
        return arguments;
    }

    /** Whether it takes a request's path whose first {@code taken} characters have matched its segments. */
    boolean allowsRest(String requestPath, int taken) {
        return !exact || requestPath.length() - taken <= (slash ? 1 : 0);
    }

    /** Where the segment ends whose slash is at {@code start}. */
    static int endOfSegment(String requestPath, int start) {
        int slash = requestPath.indexOf('/', start + 1);
        return slash < 0 ? requestPath.length() : slash;
    }

    private int end(String requestPath) {
        int end = 0;
        for (int i = 0; i < segments.size(); i++) {
            end = endOfSegment(requestPath, end);
        }
        return end;
    }

    /** As text, for people. */
    @Override
    public String toString() {
        return Octets.text("/" + String.join("/", segments));
    }
}
