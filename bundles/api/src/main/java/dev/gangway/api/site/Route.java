package dev.gangway.api.site;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@code [[route]]}.
 *
 * @param hosts each a name as {@link Hosts#name} spells it, {@code *.} and such a name, or {@link #ANY_HOST}
 * @param gopher whether the Gopher listeners serve it too
 * @param headers the values of each, as {@link Octets}, for the responses that lack it
 * @param ignoredQuery keys as octets, each perhaps with a last {@code *}, that are taken out of the query
 * @param kind the {@link RouteKind#key} that it has
 * @param table where the bundle of that kind finds its own keys
 */
public record Route(
        RoutePath path,
        List<String> hosts,
        boolean gopher,
        Map<String, List<String>> headers,
        List<String> ignoredQuery,
        String kind,
        RouteKind.Description description,
        SettingsTable table) {
    public static final String ANY_HOST = "*";

    /** Returns what logs and metrics call it: its path, after its first host if it is not for every host. No two routes have the same name. */
    public String name() {
        String host = hosts.get(0);
        return (path.exact() ? "=" : "") + (host.equals(ANY_HOST) ? "" : host) + path;
    }

    /** A query without the keys of {@code ignore-query}. The rest stays as it was spelled. */
    public String withoutIgnored(String query) {
        return ignoredQuery.isEmpty()
                ? query
                : Stream.of(query.split("&", -1))
                        .filter(pair -> {
                            String key = Percent.decodeForm(pair.split("=", 2)[0]);
                            return ignoredQuery.stream().noneMatch(pattern -> matches(pattern, key));
                        })
                        .collect(joining("&"));
    }

    private static boolean matches(String pattern, String key) {
        return pattern.endsWith("*") ? key.startsWith(pattern.substring(0, pattern.length() - 1)) : key.equals(pattern);
    }

    /** Each reading of the file makes new routes, and whatever was made from an old one is out of date. */
    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    @Override
    public int hashCode() {
        return System.identityHashCode(this);
    }
}
