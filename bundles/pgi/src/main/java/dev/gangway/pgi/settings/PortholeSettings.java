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
import dev.gangway.pgi.guard.Requirement;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The settings in a {@code [porthole.KEY]} table. Two instances are equal if their values are, even if the table has
 * moved within the file.
 *
 * @param mode the only mode that the porthole may run in. If it is empty, the name of the file or the program itself
 *     chooses the mode
 * @param env more environment variables, as {@link Octets}
 * @param timeout how long the whole fragment may take, including its time in a queue
 * @param workers the size of the pool in wide mode or for a portlet. For a porthole that another bundle runs, it limits
 *     the runs at once
 * @param strip whether a whole HTML document from the porthole is cut down to a fragment (the implicit pipe)
 * @param attributes whether the attributes of that document's {@code html} and {@code body} are merged into the layout's
 * @param sales sales lines that overrule those which the porthole sends
 * @param eachInclude whether the porthole runs again for each include, even in cgi or single mode
 * @param watch more files, folders and globs. The porthole is replaced when one of them changes
 * @param requirement what a visitor must satisfy for the porthole to run or be shown
 * @param table the table itself, in which a {@link PortholeKind} finds its own keys
 */
public record PortholeSettings(
        Optional<Path> program,
        Optional<Mode> mode,
        Map<String, String> env,
        Duration timeout,
        int workers,
        boolean strip,
        boolean attributes,
        List<Key> pipes,
        List<String> sales,
        Errors errors,
        boolean eachInclude,
        List<Path> watch,
        Optional<Requirement> requirement,
        ProgramLimits limits,
        SettingsTable table) {
    private static final ValueType<Mode> MODE =
            ValueType.text("a mode", "\"cgi\", \"single\", \"nonpersist\", \"normal\" or \"wide\"", Mode::parse);
    private static final SettingsSection<Map<Key, PortholeSettings>> SECTION =
            new SettingsSection<>(settings -> readAll(settings.table()));

    /** The settings of a porthole that has no table. */
    public static final PortholeSettings DEFAULT = read(SettingsTable.EMPTY);

    /** Returns the settings in every {@code [porthole.KEY]} table, by key. */
    public static Map<Key, PortholeSettings> of(Settings settings) {
        return SECTION.of(settings);
    }

    /** Returns the settings of one porthole, which are the site's defaults if it has no table. */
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
                table.get("attributes", ValueType.FLAG).orElse(false),
                table.list("pipes", ValueType.KEY),
                table.list("sales", ValueType.TEXT.map(Octets::of)),
                table.get("errors", Errors.TYPE).orElse(Errors.UNSET),
                table.get("each-include", ValueType.FLAG).orElse(false),
                table.list("watch", table.path()),
                Requirement.read(table),
                limits,
                table.checked());
    }

    public Place place() {
        return table.place();
    }
}
