package dev.gangway.api.site;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import java.util.List;
import java.util.Map;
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
