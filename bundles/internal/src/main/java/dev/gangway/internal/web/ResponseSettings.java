package dev.gangway.internal.web;

import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.SettingsTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The settings on which the cached responses of a route or a porthole depend. An edit that leaves them equal keeps the cache.
 * Every key counts unless it is listed here, so a new key or a plug-in's key errs on the side of dropping.
 *
 * @param own the keys that count in the table of the route or the porthole
 * @param shared those in the table that it depends on, such as {@code [backend.NAME]} or {@code [cgi]}
 */
public record ResponseSettings(RawTable own, RawTable shared) {
    /** These keys of any route are applied to a response after it has left the cache, or refuse a request before it. */
    private static final Set<String> OUTSIDE_THE_CACHE = Set.of("headers", "compress", "esi-errors", "same-origin");

    /** These keys say where an application is, how long to wait for it and how much to ask of it at once. */
    private static final Map<String, Set<String>> OPERATIONAL_BY_KIND = Map.of(
            "backend",
            Set.of("http", "fastcgi", "ca-file", "probe", "timeout", "connections", "streams", "workers"),
            "cgi",
            Set.of("timeout", "processes", "cpu", "memory", "max-requests", "on-disconnect"));

    public static ResponseSettings of(SettingsTable own, SettingsTable shared) {
        Map<String, Object> ownKeys = new HashMap<>(own.raw().values());
        Map<String, Object> sharedKeys = new HashMap<>(shared.raw().values());
        ownKeys.keySet().removeAll(OUTSIDE_THE_CACHE);
        OPERATIONAL_BY_KIND.forEach((kind, keys) -> {
            if (own.has(kind)) {
                ownKeys.keySet().removeAll(keys);
                sharedKeys.keySet().removeAll(keys);
            }
        });
        return new ResponseSettings(RawTable.of(ownKeys), RawTable.of(sharedKeys));
    }

    /** Returns the names of the keys whose values differ in {@code other}, in alphabetical order. */
    public List<String> differences(ResponseSettings other) {
        Set<String> keys = new TreeSet<>();
        addDifferences(own.values(), other.own.values(), keys);
        addDifferences(shared.values(), other.shared.values(), keys);
        return List.copyOf(keys);
    }

    private static void addDifferences(Map<String, Object> these, Map<String, Object> those, Set<String> keys) {
        Stream.concat(these.keySet().stream(), those.keySet().stream())
                .filter(key -> !Objects.equals(these.get(key), those.get(key)))
                .forEach(keys::add);
    }
}
