package dev.gangway.core.settings;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.RouteIndex;
import dev.gangway.api.site.RoutePath;
import dev.gangway.api.site.SettingsTable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the routes that can never match, because others take all their requests. */
final class RouteConflicts {
    /** No literal segment or host holds it, so it stands for whatever none of them names. */
    private static final String OTHER = "\1";

    private final Map<Claim, Place> claims = new HashMap<>();
    private final Map<Route, SettingsTable> tables = new LinkedHashMap<>();

    /** The requests that a route asks for on one host. */
    private record Claim(String host, String path, boolean exact) {}

    /** Returns false, after an error, if an earlier route asks for the very same requests. */
    boolean add(Route route, SettingsTable table) {
        for (String host : route.hosts()) {
            Place first = claims.putIfAbsent(
                    new Claim(host, sample(route.path()), route.path().exact()), table.place("path"));
            if (first != null) {
                String where = host.equals(Route.ANY_HOST) ? "" : " on " + host;
                table.error("path", "the route at " + first + " has this path too" + where, "keep one of the two");
                return false;
            }
        }
        tables.put(route, table);
        return true;
    }

    /** Tries each route with the requests that the others are least likely to take. */
    void reportUnreachable(RouteIndex routes) {
        int deepest = routes.stream()
                .mapToInt(route -> route.path().segments().size())
                .max()
                .orElse(0);
        tables.forEach((route, table) -> {
            List<Route> winners = route.hosts().stream()
                    .flatMap(host -> samples(route.path(), deepest)
                            .flatMap(path -> routes.find(host.replace("*", OTHER), path).stream()))
                    .distinct()
                    .toList();
            if (!winners.isEmpty() && !winners.contains(route)) {
                String places = winners.stream()
                        .map(other -> other.table().place("path").toString())
                        .collect(joining(", "));
                table.warning(
                        "path",
                        "this route can never match, since all its requests go to those at " + places,
                        "remove it, or make one of those exact");
            }
        });
    }

    private static Stream<String> samples(RoutePath path, int deepest) {
        String own = sample(path);
        return Stream.concat(
                Stream.of(own.isEmpty() ? "/" : own, own + "/"),
                IntStream.rangeClosed(1, deepest + 1 - path.segments().size())
                        .mapToObj(more -> own + ("/" + OTHER).repeat(more)));
    }

    private static String sample(RoutePath path) {
        return path.segments().stream()
                .map(segment -> "/" + (RoutePath.parameter(segment).isPresent() ? OTHER : segment))
                .collect(joining());
    }
}
