package dev.gangway.gopher.settings;

import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Script;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * {@code [gopher]}, and what else the Gopher listeners need of the settings.
 *
 * @param host as menus advertise it
 * @param port as menus advertise it
 * @param rfc1436 whether text is dot-stuffed and ends in a period
 * @param about the root's +ADMIN lines that are set, in order, under the names Site, Org, Loc, Geog and TZ
 * @param programTimeout {@code cgi.timeout}
 */
public record GopherSettings(
        Optional<Path> root,
        Optional<String> host,
        Optional<Integer> port,
        Optional<String> admin,
        boolean rfc1436,
        boolean shellIncludes,
        Map<String, String> about,
        Optional<TlsSettings> tls,
        Duration programTimeout) {
    private static final SettingsSection<GopherSettings> SECTION =
            new SettingsSection<>(settings -> read(settings.table()));

    public static GopherSettings of(Settings settings) {
        return SECTION.of(settings);
    }

    static GopherSettings read(SettingsTable site) {
        return site.table("gopher", table -> {
            Map<String, String> about = new LinkedHashMap<>();
            for (String field : List.of("Site", "Org", "Loc", "Geog", "TZ")) {
                table.get(Key.fold(field), ValueType.LINE).ifPresent(value -> about.put(field, value));
            }
            return new GopherSettings(
                    table.get("root", table.path()).map(root -> table.expectToExist("root", root)),
                    table.get(
                            "host",
                            ValueType.matching("\\p{Graph}+", "a host's name", "it like \"gopher.example.org\"")),
                    table.get("port", ValueType.number(1, 65_535)),
                    table.get("admin", ValueType.LINE),
                    table.get("text", ValueType.oneOf("raw", "rfc1436")).equals(Optional.of("rfc1436")),
                    table.get("shell-includes", ValueType.FLAG).orElse(false),
                    Collections.unmodifiableMap(about),
                    site.table("tls", TlsSettings::read),
                    site.table("cgi", cgi -> cgi.timeout(Script.DEFAULT_TIMEOUT)));
        });
    }
}
