package dev.gangway.backend.settings;

import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.SettingsReader;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.Upstream;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Times;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.UrlTemplate;
import dev.gangway.internal.web.CacheOverrides;
import java.net.URL;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** Owns {@code [backend.NAME]}, and the keys of the routes and portholes that name one. */
@Component(immediate = true)
public final class BackendRouteKind implements RouteKind, SettingsReader {
    private static final ValueType<UrlTemplate> URL = ValueType.text(
            "a path, with perhaps a query",
            "it like \"/cards/{sku}?size=small\" or \"/admin/{*}\", with no space or #",
            UrlTemplate::parse);

    @Override
    public String key() {
        return BackendSettings.KEY;
    }

    @Override
    public Description readRoute(SettingsTable route) {
        boolean cache = route.get("cache", ValueType.FLAG).orElse(true);
        boolean esi = route.get("esi", ValueType.FLAG).orElse(false);
        SettingsTable definition = definition(route).checked();
        BackendSettings backend = BackendSettings.read(definition);
        String name = name(route).map(Key::text).orElse("");
        Map<String, String> details = new LinkedHashMap<>();
        details.put("addresses", backend.describe());
        details.put("timeout", Times.format(backend.timeout()));
        details.put("cache", Boolean.toString(cache));
        details.put("esi", esi ? "true" : "");
        details.putAll(CacheOverrides.read(route).describe());
        if (!cache) {
            CacheOverrides.refuse(route, "the route has cache = false", "remove one of the two");
        }
        Upstream upstream = new Upstream("backend " + name, definition, cache, esi, true, backend.timeout());
        return new Description(name, details, Optional.empty(), true, Optional.of(upstream));
    }

    @Override
    public void read(SettingsTable site) {
        site.namedTables(BackendSettings.KEY, BackendSettings::read);
        site.namedTables("porthole", BackendRouteKind::readPorthole);
    }

    private static SettingsTable readPorthole(SettingsTable porthole) {
        var unused = url(porthole);
        if (porthole.has("url") && !porthole.has(BackendSettings.KEY)) {
            porthole.error(
                    "url",
                    porthole.fullName("url") + " is for a porthole with a back end",
                    "add backend = \"NAME\", or remove it");
        }
        if (porthole.has(BackendSettings.KEY) || porthole.isOnlyDescribed()) {
            var unusedOverrides = CacheOverrides.read(porthole);
            if (porthole.has("sales") || porthole.has("pipes")) {
                CacheOverrides.refuse(
                        porthole,
                        "a porthole with sales or pipes is not cached by HTTP's rules",
                        "remove it, and say the same in a sales line");
            }
        }
        return definition(porthole);
    }

    /** The back end that a route or a porthole names. */
    public static Optional<Key> name(SettingsTable user) {
        return user.get(BackendSettings.KEY, ValueType.KEY);
    }

    /** The table of that back end. */
    public static SettingsTable definition(SettingsTable user) {
        Map<Key, SettingsTable> all = BackendSettings.tables(user.top());
        Optional<Key> name = name(user);
        if (name.isPresent() && !all.containsKey(name.get())) {
            user.error(
                    BackendSettings.KEY,
                    "there is no [backend." + name.get() + "]",
                    all.isEmpty() ? "add it, with an address" : "add it, or name one of " + Units.list(all.keySet()));
        }
        return name.map(all::get).orElse(SettingsTable.EMPTY);
    }

    public static UrlTemplate url(SettingsTable porthole) {
        return porthole.get("url", URL).orElse(UrlTemplate.OF_THE_PAGE);
    }
}
