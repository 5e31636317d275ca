package dev.gangway.pgi.settings;

import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.SettingsReader;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.text.Units;
import dev.gangway.internal.web.Identity;
import dev.gangway.pgi.guard.GuardKeys;
import dev.gangway.pgi.session.Languages;
import dev.gangway.pgi.session.SessionSettings;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/**
 * Checks and describes the settings that this bundle owns: the keys of {@code page} routes, {@code [porthole.KEY]} and
 * {@code [purge]}.
 */
@Component(immediate = true)
public final class PageRouteKind implements RouteKind, SettingsReader {
    @Override
    public String key() {
        return PageRoute.KEY;
    }

    @Override
    public Description readRoute(SettingsTable table) {
        PageRoute page = PageRoute.read(table);
        Map<String, String> details = new LinkedHashMap<>();
        details.put("names", Units.list(page.names().entrySet()));
        details.put("front", Units.list(page.front()));
        details.put("cache", page.cache() ? "" : "false");
        details.put("pass-authorization", page.passAuthorization() ? "true" : "");
        details.put("stream", page.stream() ? "true" : "");
        details.put("documents-only", page.documentsOnly() ? "true" : "");
        details.put("cache-control", page.mergesCacheControl() ? "merge" : "");
        return new Description(page.root().text(), details, Optional.empty(), true);
    }

    @Override
    public void read(SettingsTable site) {
        PortholeSettings.readAll(site);
        PurgeSettings.read(site);
        Identity.read(site);
        Languages.read(site);
        SessionSettings.read(site);
        site.tables("route", GuardKeys::read);
        site.tables("route", EsiErrors::read);
    }
}
