package dev.gangway.core.deploy;

import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** One portlet's part of the settings. */
record PortletEnvironment(Map<String, String> env, Path site, PortletPurges purges) implements PortletConfig {
    static PortletEnvironment of(Key key, SettingsTable settings, PortletPurges purges) {
        Map<String, String> env = new LinkedHashMap<>();
        settings.namedTables("porthole", SettingsTable::environment)
                .getOrDefault(key, Map.of())
                .forEach((name, value) -> env.put(name, Octets.text(value)));
        return new PortletEnvironment(Collections.unmodifiableMap(env), settings.home(), purges);
    }

    @Override
    public Optional<String> variable(String name) {
        return Optional.ofNullable(env.get(name)).or(() -> env.keySet().stream()
                .filter(written -> Key.variable(written).equals(Key.variable(name)))
                .findFirst()
                .map(env::get));
    }

    @Override
    public void purge(String tag) {
        purges.purge(tag);
    }

    /** The values may be secrets. */
    @Override
    public String toString() {
        return env.keySet().toString();
    }
}
