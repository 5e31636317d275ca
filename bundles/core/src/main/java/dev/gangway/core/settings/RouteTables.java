package dev.gangway.core.settings;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Octets;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The {@code [[route]]} tables. */
final class RouteTables {
    private static final ValueType<String> PATH = ValueType.matching(
                    "/|(/(?!\\.\\.?(/|$))[^/?#\\p{Cc}]+)+/?",
                    "a URL's path",
                    "it like \"/news\": a slash first, and no query or dot segments")
            .map(path -> Octets.of(path.endsWith("/") ? path.substring(0, path.length() - 1) : path));

    private RouteTables() {}

    /** The routes, longest path first. */
    static List<Route> read(SettingsTable site, List<RouteKind> kinds) {
        Map<String, Place> taken = new HashMap<>();
        return site.tables("route", table -> route(table, kinds, taken)).stream()
                .flatMap(Optional::stream)
                .sorted(Comparator.comparingInt(route -> -route.path().length()))
                .toList();
    }

    private static Optional<Route> route(SettingsTable table, List<RouteKind> kinds, Map<String, Place> taken) {
        Optional<String> named = table.get("path", PATH);
        if (!table.has("path")) {
            table.error("path", "this route has no path", "add one, like path = \"/news\"");
        }
        named.map(path -> taken.putIfAbsent(path, table.place("path")))
                .ifPresent(first ->
                        table.error("path", "the route at " + first + " has this path too", "keep one of the two"));
        boolean gopher = table.get("gopher", ValueType.FLAG).orElse(false);
        return kind(table, kinds)
                .map(kind -> new Route(named.orElse(""), gopher, kind.key(), kind.readRoute(table), table.checked()));
    }

    /** A route of no one kind is read by all, so that its other keys are checked and a misspelled kind is suggested. */
    private static Optional<RouteKind> kind(SettingsTable table, List<RouteKind> kinds) {
        List<RouteKind> named =
                kinds.stream().filter(kind -> table.has(kind.key())).toList();
        if (named.size() == 1) {
            return Optional.of(named.get(0));
        }
        String keys = kinds.stream().map(RouteKind::key).collect(joining(", ")).replaceFirst(", ([^,]*)$", " and $1");
        table.error("path", "a route needs exactly one of " + keys, "say which this one serves");
        kinds.forEach(kind -> kind.readRoute(table));
        return Optional.empty();
    }
}
