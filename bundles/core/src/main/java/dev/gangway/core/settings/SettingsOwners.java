package dev.gangway.core.settings;

import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.SettingsReader;
import java.util.List;

/** The services that own keys of {@code gangway.toml} at one moment. */
public record SettingsOwners(List<RouteKind> routeKinds, List<SettingsReader> readers) {}
