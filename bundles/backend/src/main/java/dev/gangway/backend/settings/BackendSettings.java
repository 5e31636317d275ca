package dev.gangway.backend.settings;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Units;
import dev.gangway.internal.web.ProgramFolder;
import dev.gangway.internal.web.StaticRules;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A {@code [backend.NAME]}.
 *
 * @param scripts present if it speaks FastCGI, and absent if it speaks HTTP
 * @param timeout its longest silence
 * @param connections the most for each address
 * @param streams the most responses that go on, for each address, beside its {@code connections}
 * @param probe the path or URL that each address is asked for
 * @param caFile the certificates to trust in place of Java's
 */
public record BackendSettings(
        List<Address> addresses,
        Optional<Scripts> scripts,
        Duration timeout,
        int connections,
        int streams,
        Optional<String> probe,
        Optional<Path> caFile) {
    /** The name of the tables, and the key by which a route or a porthole names one of them. */
    public static final String KEY = "backend";

    private static final List<String> WITH_ROOT = List.of("index", "static", "deny", "linked-folders");

    private static final ValueType<String> INDEX =
            ValueType.matching("[^/.\\p{Cc}][^/\\p{Cc}]*\\.php", "the name of a .php file", "it like \"index.php\"");

    private static final ValueType<String> PROBE = ValueType.matching(
            "(https?://[\\w.-]+(:\\d{1,5})?)?/(?!.*\\.\\.)([\\w/.~?&=+,:@-]|%(?!00)\\p{XDigit}{2}){0,200}",
            "a path to ask for", "it like \"/health\", or like \"https://shop.example/health\" to name the host");

    /** The tables of a site, by name. */
    public static Map<Key, SettingsTable> tables(SettingsTable site) {
        return site.namedTables(KEY, table -> table);
    }

    public static BackendSettings read(SettingsTable table) {
        List<Address> addresses = new ArrayList<>(addresses(table, "http"));
        addresses.addAll(addresses(table, "fastcgi"));
        if (table.has("http") == table.has("fastcgi")) {
            table.error(
                    "fastcgi",
                    table.has("http") ? "a back end has both http and fastcgi" : "a back end has no address",
                    "give it one of the two, like http = \"127.0.0.1:3000\" or fastcgi = \"unix:/run/php/php-fpm.sock\"");
        }
        Optional<Path> caFile = table.get("ca-file", table.path()).map(file -> table.expectToExist("ca-file", file));
        if (caFile.isPresent()
                && addresses.stream().noneMatch(each -> each instanceof Address.Tcp tcp && tcp.secure())) {
            table.error("ca-file", table.fullName("ca-file") + " is for https:// addresses", "use one, or remove it");
        }
        return new BackendSettings(
                List.copyOf(addresses),
                scripts(table, addresses),
                table.timeout(Duration.ofSeconds(30)),
                table.get("connections", ValueType.number(1, 10_000)).orElse(64),
                table.get("streams", ValueType.number(1, 100_000)).orElse(1_024),
                table.get("probe", PROBE),
                caFile);
    }

    private static List<Address> addresses(SettingsTable table, String key) {
        boolean urls = key.equals("http");
        if (List.of().equals(table.raw().values().get(key))) {
            table.error(key, table.fullName(key) + " is an empty list", "name at least one address");
        }
        ValueType<Address> type = ValueType.text(
                "an address",
                urls
                        ? "it like \"127.0.0.1:3000\", \"unix:/run/shop.sock\" (a path of 106 bytes at most) or \"https://shop.internal\", with no path"
                        : "it like \"127.0.0.1:9000\" or \"unix:/run/php/php-fpm.sock\" (a path of 106 bytes at most)",
                text -> Address.parse(text, table.home(), urls));
        List<Address> addresses = table.list(key, type);
        if (Set.copyOf(addresses).size() < addresses.size()) {
            table.error(key, table.fullName(key) + " names an address twice", "keep one of the two");
        }
        return addresses;
    }

    private static Optional<Scripts> scripts(SettingsTable table, List<Address> addresses) {
        Optional<Path> script = table.get("script", table.path());
        Optional<Path> root = table.get("root", table.path()).map(folder -> table.expectToExist("root", folder));
        String index = table.get("index", INDEX).orElse("index.php");
        ProgramFolder folder = ProgramFolder.read(table, root.orElse(table.home()));
        Optional<StaticRules> files = table.get("static", StaticRules.TYPE).orElse(Optional.empty());
        if (!table.has("fastcgi")) {
            Stream.concat(Stream.of("script", "root"), WITH_ROOT.stream())
                    .filter(table::has)
                    .forEach(key -> table.error(key, table.fullName(key) + " is for a fastcgi back end", "remove it"));
            return Optional.empty();
        } else if (table.has("script") == table.has("root")) {
            table.error(
                    "fastcgi",
                    "a fastcgi back end needs either script or root",
                    "name its front controller with script, or the folder of its .php files with root");
        } else if (table.has("script")) {
            WITH_ROOT.stream()
                    .filter(table::has)
                    .forEach(key -> table.error(
                            key, table.fullName(key) + " goes with root, and not with script", "remove it"));
        }
        if (addresses.stream().allMatch(Address.Unix.class::isInstance)) {
            // Over TCP it may well lie on another machine.
            script.ifPresent(file -> table.expectToExist("script", file));
        }
        if (script.isPresent() && script.get().getNameCount() == 0) {
            table.error(
                    "script",
                    table.fullName("script") + " names no file",
                    "write it like \"/srv/blog/public/index.php\"");
        }
        return script.map(file -> new Scripts(
                        new ProgramFolder(requireNonNullElse(file.getParent(), file), List.of(), List.of()),
                        String.valueOf(file.getFileName()),
                        true,
                        Optional.empty()))
                .or(() -> root.map(any -> new Scripts(folder, index, false, files)));
    }

    /** Its protocol and addresses, for people. */
    public String describe() {
        return (scripts.isPresent() ? "fastcgi " : "http ") + Units.list(addresses);
    }
}
