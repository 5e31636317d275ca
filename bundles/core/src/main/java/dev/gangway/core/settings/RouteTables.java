package dev.gangway.core.settings;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The {@code [[route]]} tables. */
final class RouteTables {
    private static final ValueType<String> PATH = ValueType.matching(
                    "/|(/(?!\\.\\.?(/|$))[^/?#\\p{Cc}]+)+/?",
                    "a URL's path",
                    "it like \"/news\": a slash first, and no query or dot segments")
            .map(path -> Octets.of(path.endsWith("/") ? path.substring(0, path.length() - 1) : path));

    private RouteTables() {}

    /** The routes, longest path first. */
    static List<Route> read(SettingsTable site, Settings.Cgi cgi) {
        Map<String, Place> taken = new HashMap<>();
        return site.tables("route", table -> route(table, cgi, taken)).stream()
                .sorted(Comparator.comparingInt(route -> -route.path().length()))
                .toList();
    }

    private static Route route(SettingsTable table, Settings.Cgi cgi, Map<String, Place> taken) {
        Optional<String> named = table.get("path", PATH);
        if (!table.has("path")) {
            table.error("path", "this route has no path", "add one, like path = \"/news\"");
        }
        named.map(path -> taken.putIfAbsent(path, table.place("path")))
                .ifPresent(first ->
                        table.error("path", "the route at " + first + " has this path too", "keep one of the two"));
        String path = named.orElse("");
        boolean gopher = table.get("gopher", ValueType.FLAG).orElse(false);

        Optional<Path> files = table.get("files", table.path());
        Optional<Path> programs = table.get("cgi", table.path());
        Optional<Key> root = table.get("page", ValueType.KEY);
        if (Stream.of("files", "cgi", "page").filter(table::has).count() != 1) {
            table.error("path", "a route needs exactly one of page, cgi and files", "say which this one serves");
        }
        if (table.has("cgi")) {
            return cgi(table, path, gopher, programs.map(target -> table.expectToExist("cgi", target)), cgi);
        }
        if (table.has("files")) {
            return new Route.Files(
                    path,
                    gopher,
                    files.map(folder -> table.expectToExist("files", folder)).orElse(Path.of("")));
        }
        return new Route.Page(
                path,
                gopher,
                root.orElse(new Key("none")),
                table.map("names", ValueType.KEY, ValueType.KEY),
                Set.copyOf(table.list("front", ValueType.KEY)),
                table.get("cache", ValueType.FLAG).orElse(true),
                table.get("pass-authorization", ValueType.FLAG).orElse(false),
                table.place());
    }

    private static Route cgi(
            SettingsTable table, String path, boolean gopher, Optional<Path> target, Settings.Cgi shared) {
        Map<String, Path> interpreters = new HashMap<>(shared.interpreters());
        interpreters.putAll(SiteTables.interpreters(table));
        return new Route.Cgi(
                path,
                gopher,
                target.orElse(Path.of("")),
                SiteTables.env(table),
                Map.copyOf(interpreters),
                table.get("timeout", ValueType.TIME).orElse(shared.timeout()),
                table.get("pass-authorization", ValueType.FLAG).orElse(false));
    }
}
