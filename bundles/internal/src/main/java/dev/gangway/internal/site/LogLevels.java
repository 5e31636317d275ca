package dev.gangway.internal.site;

import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import java.util.Map;
import java.util.Optional;

/**
 * The setting {@code log.levels}. The daemon checks it, and the command line, which owns the log, applies it.
 *
 * @param byLogger a level's name for each logger, which also holds for the loggers below that one
 */
public record LogLevels(Map<String, String> byLogger) {
    private static final ValueType<String> LOGGER =
            ValueType.matching("\\S*[^\\s.*]", "a logger's name", "a package or a class, like \"com.example\"");
    private static final ValueType<String> LEVEL = ValueType.oneOf("trace", "debug", "info", "warn", "error", "off");

    /** Reads the setting from the table {@code [log]}. */
    public static LogLevels read(SettingsTable log) {
        return new LogLevels(log.table("levels", levels -> levels.entries(LOGGER, name -> level(levels, name))));
    }

    private static Optional<String> level(SettingsTable levels, String name) {
        // TOML reads a name with dots and no quotes as tables within tables.
        if (levels.raw().values().get(name) instanceof RawTable) {
            levels.get(name, ValueType.ANY);
            levels.error(
                    name,
                    levels.fullName(name) + " is a table, and not a level",
                    "put the logger's whole name in quotes, like \"com.example\" = \"info\"");
            return Optional.empty();
        }
        return levels.get(name, LEVEL);
    }
}
