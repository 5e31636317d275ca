package dev.gangway.cgi;

import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.SettingsReader;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.Upstream;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Times;
import dev.gangway.api.text.Units;
import dev.gangway.internal.web.CacheOverrides;
import dev.gangway.internal.web.StaticRules;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** Owns {@code [cgi]} and the keys of {@code cgi} routes. */
@Component(immediate = true)
public final class CgiRouteKind implements RouteKind, SettingsReader {
    @Override
    public String key() {
        return CgiRoute.KEY;
    }

    /** Of an environment, only the names are shown. */
    @Override
    public Description readRoute(SettingsTable table) {
        CgiRoute route = CgiRoute.read(table);
        Map<String, String> details = new LinkedHashMap<>();
        details.put("timeout", Times.format(route.programs().timeout()));
        details.put("env", Units.list(route.env().keySet()));
        details.put("interpreters", Units.list(route.programs().interpreters().keySet()));
        details.put(
                "index",
                Units.list(route.programs().index().stream().map(Octets::text).toList()));
        details.put(
                "static", route.programs().files().map(StaticRules::toString).orElse(""));
        details.put(
                "deny",
                Units.list(route.folder().denied().stream().map(table::display).toList()));
        details.put("pass-authorization", route.passAuthorization() ? "true" : "");
        details.putAll(route.programs().limits().describe(table::display));
        boolean cache = table.get("cache", ValueType.FLAG).orElse(false);
        boolean esi = table.get("esi", ValueType.FLAG).orElse(false);
        details.put("cache", cache ? "true" : "");
        details.put("esi", esi ? "true" : "");
        details.putAll(CacheOverrides.read(table).describe());
        if (!cache) {
            CacheOverrides.refuse(table, "the route is not cached", "add cache = true, or remove it");
        }
        String target = table.display(route.target());
        Optional<Upstream> upstream = cache || esi
                ? Optional.of(new Upstream(
                        target,
                        table.top().table("cgi", SettingsTable::checked),
                        cache,
                        esi,
                        false,
                        route.programs().timeout()))
                : Optional.empty();
        return new Description(target, details, Optional.empty(), upstream.isPresent(), upstream);
    }

    @Override
    public void read(SettingsTable site) {
        CgiSettings.shared(site);
    }
}
