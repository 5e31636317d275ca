package dev.gangway.core.settings;

import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Mode;
import dev.gangway.api.site.PortholeSettings;
import dev.gangway.api.site.Secret;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The top level of {@code gangway.toml}, and its small tables. */
final class SiteTables {
    private static final ValueType<Mode> MODE =
            ValueType.text("a mode", "\"cgi\", \"single\", \"nonpersist\", \"normal\" or \"wide\"", Mode::parse);
    private static final ValueType<Secret> REDIS_URL = ValueType.matching(
                    "rediss?://\\S+", "a Redis address", "it like \"redis://127.0.0.1:6379\", or rediss:// for TLS")
            .map(Secret::new);

    private SiteTables() {}

    static Settings read(SettingsTable site) {
        ListenTable listen = site.table("listen", ListenTable::read);
        Optional<Secret> ajpSecret = site.table("ajp", ajp -> ajp.get("secret", ValueType.SECRET));
        if (listen.addresses().containsKey(Listener.AJP) && ajpSecret.isEmpty()) {
            site.error(
                    "listen",
                    "an ajp listener needs a secret",
                    "add [ajp] with secret = \"…\", and give Apache the same");
        }
        Settings.Cgi cgi = site.table("cgi", SiteTables::cgi);
        return new Settings(
                listen.addresses(),
                listen.unixSocket(),
                ajpSecret,
                site.table("fastcgi", SiteTables::fastcgi),
                cgi,
                RouteTables.read(site, cgi),
                site.table(
                        "porthole",
                        all -> all.entries(ValueType.KEY, key -> Optional.of(all.table(key, SiteTables::porthole)))),
                site.table("gopher", SiteTables::gopher),
                site.table("tls", SiteTables::tls),
                site.table("store", SiteTables::redis),
                site.table("session", session -> session.get("idle", ValueType.TIME))
                        .orElse(Duration.ofMinutes(30)),
                site.table("admin", admin -> admin.get("password", ValueType.SECRET)),
                site.table("log", SiteTables::accessLog),
                site.table("limits", SiteTables::limits));
    }

    static Map<String, String> env(SettingsTable table) {
        return table.map(
                "env",
                ValueType.matching("[A-Za-z_]\\w*", "a variable's name", "only letters, digits and underscore"),
                ValueType.matching("[^\\x00]*", "text", "it in \"quotes\"").map(Octets::of));
    }

    static Map<String, Path> interpreters(SettingsTable table) {
        ValueType<String> extension = ValueType.matching(
                        "\\.?[^./]+", "an extension", "it like php = \"/usr/bin/php-cgi\"")
                .map(text -> text.replace(".", ""));
        return table.map(
                "interpreters", extension, table.path().map(path -> table.expectToExist("interpreters", path)));
    }

    private static Settings.FastCgi fastcgi(SettingsTable table) {
        return new Settings.FastCgi(
                table.get("repeated-params", ValueType.oneOf("first", "last")).equals(Optional.of("last")), false);
    }

    private static Settings.Cgi cgi(SettingsTable table) {
        List<Path> roots = table.list("roots", table.path());
        roots.forEach(root -> table.expectToExist("roots", root));
        return new Settings.Cgi(
                roots, table.get("timeout", ValueType.TIME).orElse(Duration.ofSeconds(60)), interpreters(table));
    }

    private static PortholeSettings porthole(SettingsTable table) {
        PortholeSettings usual = PortholeSettings.DEFAULT;
        return new PortholeSettings(
                table.get("program", table.path()),
                table.get("mode", MODE),
                env(table),
                table.get("timeout", ValueType.TIME).orElse(usual.timeout()),
                table.get("workers", ValueType.number(1, 1024)).orElse(usual.workers()),
                table.get("strip", ValueType.FLAG).orElse(usual.strip()),
                table.list("pipes", ValueType.KEY),
                table.list("sales", ValueType.TEXT.map(Octets::of)),
                table.place());
    }

    private static Settings.Gopher gopher(SettingsTable table) {
        Map<String, String> about = new LinkedHashMap<>();
        for (String field : List.of("Site", "Org", "Loc", "Geog", "TZ")) {
            table.get(Key.fold(field), ValueType.LINE).ifPresent(value -> about.put(field, value));
        }
        return new Settings.Gopher(
                table.get("root", table.path()).map(root -> table.expectToExist("root", root)),
                table.get("host", ValueType.matching("\\p{Graph}+", "a host's name", "it like \"gopher.example.org\"")),
                table.get("port", ValueType.number(1, 65_535)),
                table.get("admin", ValueType.LINE),
                table.get("text", ValueType.oneOf("raw", "rfc1436")).equals(Optional.of("rfc1436")),
                table.get("shell-includes", ValueType.FLAG).orElse(false),
                Collections.unmodifiableMap(about));
    }

    private static Optional<Settings.Tls> tls(SettingsTable table) {
        Optional<Path> certificate = table.get("certificate", table.path());
        Optional<Path> key = table.get("key", table.path());
        if (table.has("certificate") != table.has("key")) {
            table.error("key", "[tls] has only one of certificate and key", "name both PEM files");
        }
        return certificate.flatMap(chain -> key.map(secret -> new Settings.Tls(chain, secret, table.place())));
    }

    private static Optional<Settings.Redis> redis(SettingsTable table) {
        String prefix = table.get("prefix", ValueType.matching("[\\w.:-]+", "a key prefix", "it like \"gangway:\""))
                .orElse("gangway:");
        Optional<Path> authority = table.get("ca-file", table.path());
        return table.get("redis", REDIS_URL).map(url -> new Settings.Redis(url, prefix, authority));
    }

    private static String accessLog(SettingsTable table) {
        return table.get("access", ValueType.LINE)
                .flatMap(to -> to.equals("stdout") || to.equals("off")
                        ? Optional.of(to)
                        : table.get("access", table.path()).map(Path::toString))
                .orElse("stdout");
    }

    private static Limits limits(SettingsTable table) {
        Limits usual = Limits.DEFAULT;
        ValueType<Long> onDisk = ValueType.size(0, 1L << 50);
        ValueType<Integer> head = ValueType.size(256, 16 << 20).map(Long::intValue);
        ValueType<Integer> inMemory = ValueType.size(1, 1 << 30).map(Long::intValue);
        ValueType<Integer> count = ValueType.number(1, 100_000_000);
        return new Limits(
                table.get("request-head", head).orElse(usual.requestHead()),
                table.get("request-body", onDisk).orElse(usual.requestBody()),
                table.get("spool", onDisk).orElse(usual.spool()),
                table.get("response-head", head).orElse(usual.responseHead()),
                table.get("fragment", inMemory).orElse(usual.fragment()),
                table.get("page", inMemory).orElse(usual.page()),
                table.get("depth", ValueType.number(1, 128)).orElse(usual.depth()),
                table.get("includes", count).orElse(usual.includes()),
                table.get("processes", ValueType.number(1, 65_536)).orElse(usual.processes()),
                table.get("queue", ValueType.number(0, 1_000_000)).orElse(usual.queue()),
                table.get("connections", count).orElse(usual.connections()),
                table.get("cache", onDisk).orElse(usual.cache()),
                table.get("sessions", count).orElse(usual.sessions()),
                table.get("session-size", ValueType.size(1, 16 << 20).map(Long::intValue))
                        .orElse(usual.sessionSize()),
                table.get("selector", ValueType.size(16, 1 << 20).map(Long::intValue))
                        .orElse(usual.selector()));
    }
}
