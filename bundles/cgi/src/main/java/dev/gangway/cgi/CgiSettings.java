package dev.gangway.cgi;

import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.web.Script;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * How programs are run: {@code [cgi]}, or a route's own keys over those.
 *
 * @param interpreters by extension, without the dot
 */
record CgiSettings(Duration timeout, Map<String, Path> interpreters) {
    private static final CgiSettings DEFAULT = new CgiSettings(Script.DEFAULT_TIMEOUT, Map.of());
    private static final SettingsSection<CgiSettings> SECTION =
            new SettingsSection<>(settings -> shared(settings.table()));
    private static final ValueType<String> EXTENSION = ValueType.matching(
                    "\\.?[^./]+", "an extension", "it like php = \"/usr/bin/php-cgi\"")
            .map(text -> text.replace(".", ""));

    static CgiSettings of(Settings settings) {
        return SECTION.of(settings);
    }

    /** Reads {@code [cgi]}. */
    static CgiSettings shared(SettingsTable site) {
        return site.table("cgi", DEFAULT::amendedBy);
    }

    CgiSettings amendedBy(SettingsTable table) {
        Duration silence = table.timeout(timeout);
        Map<String, Path> all = new HashMap<>(interpreters);
        all.putAll(table.map(
                "interpreters", EXTENSION, table.path().map(path -> table.expectToExist("interpreters", path))));
        return new CgiSettings(silence, Map.copyOf(all));
    }
}
