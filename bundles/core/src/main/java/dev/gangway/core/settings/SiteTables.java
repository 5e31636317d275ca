package dev.gangway.core.settings;

import dev.gangway.api.site.ClientSettings;
import dev.gangway.api.site.DaemonSettings;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.RouteIndex;
import dev.gangway.api.site.Secret;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsCheck;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.AddressRange;
import dev.gangway.internal.site.LogLevels;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The top level of {@code gangway.toml}, and the tables that no swappable bundle owns. */
final class SiteTables {

    private static final ValueType<Secret> REDIS_URL = ValueType.matching(
                    "rediss?://\\S*", "a Redis address", "it like \"redis://127.0.0.1:6379\", or rediss:// for TLS")
            .map(Secret::new);

    private SiteTables() {}

    static Settings read(SettingsTable site, SettingsCheck check, SettingsOwners owners, boolean wrap) {
        ListenTable listen = site.table("listen", ListenTable::read);
        Optional<Secret> ajpSecret = site.table("ajp", ajp -> ajp.get("secret", ValueType.SECRET));
        if (listen.addresses().containsKey(Listener.AJP) && ajpSecret.isEmpty()) {
            site.error(
                    "listen",
                    "an ajp listener needs a secret",
                    "add [ajp] with secret = \"…\", and give Apache the same");
        }
        List<Path> cgiRoots = site.table("cgi", SiteTables::cgiRoots);
        RouteIndex routes = RouteTables.read(site, owners.routeKinds());
        owners.readers().forEach(reader -> reader.read(site));
        return new Settings(
                DaemonSettings.read(site),
                listen.addresses(),
                listen.unixSocket(),
                ajpSecret,
                site.table("fastcgi", fastcgi -> fastcgi(fastcgi, wrap)),
                cgiRoots,
                routes,
                site.table("errors", errors -> ErrorsTable.read(errors, routes)),
                site.table("store", SiteTables::redis),
                site.table("session", session -> session.get("idle", ValueType.TIME))
                        .orElse(Duration.ofMinutes(30)),
                site.table("admin", admin -> admin.get("password", ValueType.SECRET)),
                site.table("log", SiteTables::log),
                site.table("limits", SiteTables::limits),
                clients(site),
                check.secrets(),
                check.longestTimeout(),
                site.checked());
    }

    /** Only {@code gangway wrap -f} can ask for stderr to be sent. */
    private static Settings.FastCgi fastcgi(SettingsTable table, boolean wrap) {
        return new Settings.FastCgi(
                table.get("repeated-params", ValueType.oneOf("both", "first", "last"))
                        .map(word -> Settings.RepeatedParams.valueOf(word.toUpperCase(Locale.ROOT)))
                        .orElse(Settings.RepeatedParams.BOTH),
                wrap && table.get("send-stderr", ValueType.FLAG).orElse(false));
    }

    private static List<Path> cgiRoots(SettingsTable table) {
        return table.list("roots", table.path().map(root -> table.expectToExist("roots", root)));
    }

    private static Optional<Settings.Redis> redis(SettingsTable table) {
        String prefix = table.get("prefix", ValueType.matching("[\\w.:-]+", "a key prefix", "it like \"gangway:\""))
                .orElse("gangway:");
        Optional<Path> authority = table.get("ca-file", table.path());
        List<Secret> sentinels = table.list("sentinels", ValueType.LINE).stream()
                .map(Secret::new)
                .toList();
        Optional<String> primary =
                table.get("primary", ValueType.matching("\\S+", "a name", "it as in sentinel.conf, like \"mymaster\""));
        if (!sentinels.isEmpty() && !table.has("primary")) {
            table.error(
                    "sentinels",
                    "store.sentinels needs store.primary",
                    "add the name that follows \"sentinel monitor\" in sentinel.conf");
        } else if (sentinels.isEmpty() && primary.isPresent()) {
            table.error(
                    "primary",
                    "store.primary needs store.sentinels",
                    "list them like [\"10.0.0.5:26379\"], or remove primary");
        }
        return table.get("redis", REDIS_URL)
                .or(() -> sentinels.isEmpty() ? Optional.empty() : Optional.of(new Secret("redis://")))
                .map(url -> new Settings.Redis(url, sentinels, primary.orElse(""), prefix, authority));
    }

    private static ClientSettings clients(SettingsTable site) {
        ValueType<AddressRange> range = ValueType.text(
                "an IP address or a range of them",
                "it like \"127.0.0.1\", \"10.0.0.0/8\" or \"::1\"",
                AddressRange::parse);
        ValueType<ClientSettings.Rate> rate =
                ValueType.text("a rate", "it like \"20/s\" or \"600/m\"", ClientSettings.Rate::parse);
        return new ClientSettings(
                site.table("listen", listen -> listen.list("trusted-proxies", range)),
                site.table("limits", limits -> limits.get("client-connections", ValueType.number(1, 100_000_000))),
                site.table("limits", limits -> limits.get("client-rate", rate)));
    }

    private static Settings.Log log(SettingsTable table) {
        LogLevels.read(table);
        return new Settings.Log(accessLog(table), Settings.Log.isJson(table), table.get("slow", ValueType.TIME));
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
