package dev.gangway.gopher.settings;

import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Script;
import dev.gangway.gopher.text.Utf8;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * {@code [gopher]}, and what else the Gopher listeners need of the settings.
 *
 * @param host as menus advertise it
 * @param port as menus advertise it
 * @param rfc1436 whether text is dot-stuffed and ends in a period
 * @param charset that of text which is not UTF-8, if documents are to be converted too
 * @param followLinks whether symbolic links may lead out of the root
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
        Compatibility like,
        Optional<Charset> charset,
        boolean followLinks,
        Optional<UsersSettings> users,
        Map<String, String> about,
        Optional<TlsSettings> tls,
        Duration programTimeout,
        ProgramLimits programLimits) {
    private static final SettingsSection<GopherSettings> SECTION =
            new SettingsSection<>(settings -> read(settings.table()));

    private static final ValueType<Compatibility> LIKE = ValueType.oneOf("gophernicus", "geomyidae", "umn")
            .map(name -> Compatibility.valueOf(name.toUpperCase(Locale.ROOT)));
    private static final ValueType<Charset> CHARSET = ValueType.text(
            "a known encoding that extends ASCII",
            "it like \"cp437\", \"koi8-r\" or \"iso-8859-2\"",
            GopherSettings::charset);

    public static GopherSettings of(Settings settings) {
        return SECTION.of(settings);
    }

    /** The encoding of maps, sidecars and names that are not UTF-8. */
    public Charset legacyCharset() {
        return charset.orElse(Utf8.DEFAULT_LEGACY);
    }

    private static Optional<Charset> charset(String name) {
        String ascii = "\t\n [|=az09";
        return Optional.of(name)
                .filter(legal -> legal.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(legal))
                .map(Charset::forName)
                .filter(charset -> charset.canEncode() && new String(Octets.bytes(ascii), charset).equals(ascii));
    }

    static GopherSettings read(SettingsTable site) {
        return site.table("gopher", table -> {
            Map<String, String> about = new LinkedHashMap<>();
            for (String field : List.of("Site", "Org", "Loc", "Geog", "TZ")) {
                table.get(Key.fold(field), ValueType.LINE).ifPresent(value -> about.put(field, value));
            }
            Compatibility like = table.get("like", LIKE).orElse(Compatibility.NONE);
            boolean gophernicus = like == Compatibility.GOPHERNICUS;
            return new GopherSettings(
                    table.get("root", table.path()).map(root -> table.expectToExist("root", root)),
                    table.get(
                            "host",
                            ValueType.matching("\\p{Graph}+", "a host's name", "it like \"gopher.example.org\"")),
                    table.get("port", ValueType.number(1, 65_535)),
                    table.get("admin", ValueType.LINE),
                    table.get("text", ValueType.oneOf("raw", "rfc1436")).equals(Optional.of("rfc1436")),
                    table.get("shell-includes", ValueType.FLAG).orElse(gophernicus),
                    like,
                    table.get("charset", CHARSET)
                            .or(() -> gophernicus ? Optional.of(Utf8.DEFAULT_LEGACY) : Optional.empty()),
                    table.get("links", ValueType.oneOf("inside", "follow"))
                            .map("follow"::equals)
                            .orElse(like.ignoresLinkTargets()),
                    UsersSettings.read(table),
                    Collections.unmodifiableMap(about),
                    site.table("tls", TlsSettings::read),
                    site.table("cgi", cgi -> cgi.timeout(Script.DEFAULT_TIMEOUT)),
                    ProgramLimits.read(table));
        });
    }
}
