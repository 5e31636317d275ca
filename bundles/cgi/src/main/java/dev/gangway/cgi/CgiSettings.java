package dev.gangway.cgi;

import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Script;
import dev.gangway.internal.process.Interpreters;
import dev.gangway.internal.web.StaticRules;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How programs are run: {@code [cgi]}, or a route's own keys over those.
 *
 * @param interpreters by extension, without the dot
 * @param index the names that a folder is answered by, as octets
 * @param files which other files are served, if any
 */
record CgiSettings(
        Duration timeout,
        Map<String, Path> interpreters,
        List<String> index,
        Optional<StaticRules> files,
        OnDisconnect onDisconnect,
        ProgramLimits limits) {
    private static final CgiSettings DEFAULT = new CgiSettings(
            Script.DEFAULT_TIMEOUT, Map.of(), List.of(), Optional.empty(), OnDisconnect.BY_METHOD, ProgramLimits.NONE);
    private static final SettingsSection<CgiSettings> SECTION =
            new SettingsSection<>(settings -> shared(settings.table()));
    private static final ValueType<String> INDEX = ValueType.matching(
                    "[^./\\x00][^/\\x00]*", "a file's name", "it like \"index.php\", with no folder")
            .map(Octets::of);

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
        all.putAll(Interpreters.read(table));
        List<String> ownIndex = table.list("index", INDEX);
        return new CgiSettings(
                silence,
                Map.copyOf(all),
                table.has("index") ? ownIndex : index,
                table.get("static", StaticRules.TYPE).orElse(files),
                table.get("on-disconnect", OnDisconnect.TYPE).orElse(onDisconnect),
                limits.amendedBy(table));
    }

    /** The same for the programs of one route, which share its processes. */
    CgiSettings ownedBy(Route route) {
        String hosts = route.hosts().equals(List.of(Route.ANY_HOST)) ? "" : String.join(",", route.hosts());
        return new CgiSettings(
                timeout, interpreters, index, files, onDisconnect, limits.ownedBy("route " + hosts + route.path()));
    }
}
