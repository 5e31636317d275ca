package dev.gangway.pgi.settings;

import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.PortholeKind;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A {@code [porthole.KEY]} table. Two are equal if they say the same, wherever in the file they stand.
 *
 * @param mode the only mode that it may run in; without one, its file's name or its own request decides
 * @param env {@link Octets}
 * @param timeout for the whole fragment, queueing included
 * @param workers the size of its pool, in wide mode or as a portlet; for one that another bundle runs, the most runs at once
 * @param strip whether, in CGI mode, its HTML goes through the implicit pipe
 * @param sales sales lines that win over the porthole's own
 * @param eachInclude whether it runs for each include even in cgi or single mode
 * @param watch more files, folders and globs whose change replaces it
 * @param table where a {@link PortholeKind} finds its own keys
 */
public record PortholeSettings(
        Optional<Path> program,
        Optional<Mode> mode,
        Map<String, String> env,
        Duration timeout,
        int workers,
        boolean strip,
        List<Key> pipes,
        List<String> sales,
        Errors errors,
        boolean eachInclude,
        List<Path> watch,
        ProgramLimits limits,
        SettingsTable table) {
    private static final ValueType<Mode> MODE =
            ValueType.text("a mode", "\"cgi\", \"single\", \"nonpersist\", \"normal\" or \"wide\"", Mode::parse);
    private static final SettingsSection<Map<Key, PortholeSettings>> SECTION =
            new SettingsSection<>(settings -> readAll(settings.table()));

    /** Those of a porthole that has no table. */
    public static final PortholeSettings DEFAULT = read(SettingsTable.EMPTY);

    /** Every table, by its porthole's key. */
    public static Map<Key, PortholeSettings> of(Settings settings) {
        return SECTION.of(settings);
    }

    /** One porthole's, whether or not it has a table. */
    public static PortholeSettings of(Settings settings, Key key) {
        PortholeSettings own = of(settings).get(key);
        return own != null ? own : read(SettingsTable.EMPTY, ProgramLimits.shared(settings.table()));
    }

    static Map<Key, PortholeSettings> readAll(SettingsTable site) {
        return site.namedTables("porthole", PortholeSettings::read);
    }

    private static PortholeSettings read(SettingsTable table) {
        return read(table, ProgramLimits.read(table));
    }

    private static PortholeSettings read(SettingsTable table, ProgramLimits limits) {
        return new PortholeSettings(
                table.get("program", table.path()),
                table.get("mode", MODE),
                table.environment(),
                table.timeout(Duration.ofSeconds(10)),
                table.get("workers", ValueType.number(1, 1024)).orElse(4),
                table.get("strip", ValueType.FLAG).orElse(true),
                table.list("pipes", ValueType.KEY),
                table.list("sales", ValueType.TEXT.map(Octets::of)),
                table.get("errors", Errors.TYPE).orElse(Errors.UNSET),
                table.get("each-include", ValueType.FLAG).orElse(false),
                table.list("watch", table.path()),
                limits,
                table.checked());
    }

    public Place place() {
        return table.place();
    }
}
