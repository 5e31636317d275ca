package dev.gangway.bridge;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * When Apache compresses a response, it makes {@code "x-gzip"} or {@code "x-br"} of its entity tag {@code "x"}. It does not undo that
 * in the requests that it passes on, so their conditions would never hold.
 */
public final class ApacheEntityTags {
    private static final List<String> CONDITIONS = List.of("HTTP_IF_NONE_MATCH", "HTTP_IF_MATCH");
    private static final Pattern ALTERED = Pattern.compile("((?:W/)?\"[^\"]*)-(?:gzip|br)\"");

    private ApacheEntityTags() {}

    /** Adds the original after each altered tag in a request's conditions. The altered one stays, since a tag may really end so. */
    public static void restore(Map<String, String> variables) {
        for (String name : CONDITIONS) {
            variables.computeIfPresent(
                    name, (same, tags) -> ALTERED.matcher(tags).replaceAll("$0, $1\""));
        }
    }
}
