package dev.gangway.pgi.settings;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Key;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The settings of a {@code page} route.
 *
 * @param names the key of the porthole that each include name stands for on this route
 * @param front the portholes other than the primary to which a visitor may send a form with {@code _pgi_front}
 * @param documentsOnly whether the layout is left out for a request that a browser will not show as a page
 */
public record PageRoute(
        Key root,
        Map<Key, Key> names,
        Set<Key> front,
        boolean cache,
        boolean passAuthorization,
        boolean stream,
        boolean mergesCacheControl,
        boolean documentsOnly,
        EsiErrors esiErrors) {
    public static final String KEY = "page";

    public static PageRoute read(SettingsTable route) {
        return new PageRoute(
                route.get(KEY, ValueType.KEY).orElse(new Key("none")),
                route.map("names", ValueType.KEY, ValueType.KEY),
                Set.copyOf(route.list("front", ValueType.KEY)),
                route.get("cache", ValueType.FLAG).orElse(true),
                route.get("pass-authorization", ValueType.FLAG).orElse(false),
                route.get("stream", ValueType.FLAG).orElse(false),
                route.get("cache-control", ValueType.oneOf("no-cache", "merge")).equals(Optional.of("merge")),
                route.get("documents-only", ValueType.FLAG).orElse(false),
                EsiErrors.read(route));
    }
}
