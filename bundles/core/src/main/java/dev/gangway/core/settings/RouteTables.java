package dev.gangway.core.settings;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.RouteIndex;
import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.RoutePath;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Header;
import dev.gangway.core.compress.Compression;
import java.net.IDN;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The {@code [[route]]} tables, but for the keys of their kinds. */
final class RouteTables {
    private static final ValueType<String> PATH = ValueType.matching(
                    "/|(/(?!\\.\\.?(/|$))[^/?#\\p{Cc}]+)+/?",
                    "a URL's path",
                    "it like \"/news\": a slash first, and no query or dot segments")
            .map(Octets::of);
    private static final Pattern HOST_NAME = Pattern.compile("(\\*\\.)?[\\w-]+(\\.[\\w-]+)*|\\[[\\p{XDigit}:.]+]|\\*");
    private static final ValueType<String> HOST = ValueType.text(
            "a host's name", "it like \"example.org\" or \"*.example.org\", with no scheme", RouteTables::host);
    private static final Set<String> FRAMING =
            Set.of("content-length", "transfer-encoding", "connection", "keep-alive", "status");
    private static final ValueType<String> HEADER_NAME = ValueType.text(
            "a header that a route may add",
            "a name like Content-Security-Policy, and leave the status and the framing to Gangway",
            name -> Optional.of(name)
                    .filter(Header::isName)
                    .filter(token -> !FRAMING.contains(token.toLowerCase(Locale.ROOT))));
    private static final ValueType<String> QUERY_KEY = ValueType.matching(
                    "[^*=&\\p{Cc}]+\\*?|\\*",
                    "a key of a query",
                    "it like \"gclid\", or with a last star like \"utm_*\"")
            .map(Octets::of);

    private RouteTables() {}

    static RouteIndex read(SettingsTable site, List<RouteKind> kinds) {
        RouteConflicts conflicts = new RouteConflicts();
        RouteIndex routes = new RouteIndex(site.tables("route", table -> route(table, kinds, conflicts)).stream()
                .flatMap(Optional::stream)
                .toList());
        conflicts.reportUnreachable(routes);
        return routes;
    }

    private static Optional<Route> route(SettingsTable table, List<RouteKind> kinds, RouteConflicts conflicts) {
        Optional<String> written = table.get("path", PATH);
        if (!table.has("path")) {
            table.error("path", "this route has no path", "add one, like path = \"/news\"");
        }
        RoutePath path = RoutePath.of(
                written.orElse("/"), table.get("exact", ValueType.FLAG).orElse(false));
        checkSegments(table, path);
        List<String> hosts = hosts(table);
        boolean gopher = table.get("gopher", ValueType.FLAG).orElse(false);
        Map<String, List<String>> headers = table.table("headers", RouteTables::headers);
        List<String> ignored = table.list("ignore-query", QUERY_KEY);
        // The key is read here only to be checked. The route's steps read it again from the table.
        Compression.isOn(table);
        return kind(table, kinds)
                .map(kind -> new Route(
                        path, hosts, gopher, headers, ignored, kind.key(), kind.readRoute(table), table.checked()))
                .filter(route -> written.isPresent() && conflicts.add(route, table));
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

    private static void checkSegments(SettingsTable table, RoutePath path) {
        Set<Key> names = new HashSet<>();
        for (String segment : path.segments()) {
            Key name = RoutePath.parameter(segment).orElse(null);
            if (name != null && (!names.add(name) || name.text().startsWith("pgi-"))) {
                table.error(
                        "path", segment + " is a name that is taken", "give each its own, and start none with pgi-");
            } else if (name == null && segment.matches(":\\w+|<.*>|.*[*{}].*")) {
                table.warning(
                        "path",
                        Octets.text(segment) + " is no pattern, and matches only these very characters",
                        "write {name} for one whole segment, since a route takes all that follows it anyway");
            } else if (!Percent.decode(segment).equals(segment)) {
                table.warning(
                        "path",
                        "paths are compared once they are decoded, so " + Octets.text(segment)
                                + " never matches itself",
                        "write the characters, without percent escapes");
            }
        }
    }

    private static List<String> hosts(SettingsTable table) {
        List<String> hosts = table.list("host", HOST).stream().distinct().toList();
        if (table.has("host") && table.list("host", ValueType.ANY).isEmpty()) {
            table.error(
                    "host", "the list of hosts is empty, so this route can never match", "name one, or leave host out");
        }
        return table.has("host") ? hosts : List.of(Route.ANY_HOST);
    }

    private static Optional<String> host(String text) {
        try {
            return Optional.of(Hosts.lowerCase(IDN.toASCII(text.replaceFirst("\\.?(:\\d+)?$", ""))))
                    .filter(HOST_NAME.asMatchPredicate());
        } catch (IllegalArgumentException noName) {
            return Optional.empty();
        }
    }

    private static Map<String, List<String>> headers(SettingsTable table) {
        return table.entries(HEADER_NAME, name -> Optional.of(table.list(name, ValueType.LINE.map(Octets::of))));
    }
}
