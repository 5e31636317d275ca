package dev.gangway.core.settings;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsCheck;
import dev.gangway.api.site.SettingsSchema;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What came of reading the settings: there are settings unless a problem is an error. */
public record ParsedSettings(Optional<Settings> settings, List<Problem> problems) {
    /** A JSON Schema of all that these owners would accept. */
    public static String schema(SettingsOwners owners) {
        SettingsSchema schema = new SettingsSchema();
        SettingsCheck check = new SettingsCheck(schema);
        SiteTables.read(check.open(RawTable.of(Map.of()), Path.of("/")), check, owners, false);
        return schema.toString();
    }

    /** Has every owner read {@code top}. With {@code wrap} it was made from the flags of {@code gangway wrap}. */
    public static ParsedSettings of(RawTable top, Path home, SettingsOwners owners, boolean wrap) {
        try {
            return orThrow(top, home, owners, wrap);
        } catch (OwnerFailure failure) {
            return new ParsedSettings(Optional.empty(), List.of(failure.problem()));
        }
    }

    /** The same, but an owner that throws is an {@link OwnerFailure}. */
    public static ParsedSettings orThrow(RawTable top, Path home, SettingsOwners owners, boolean wrap) {
        SettingsCheck check = new SettingsCheck();
        Settings settings = SiteTables.read(check.open(top, home), check, owners, wrap);
        List<Problem> problems = check.finish().stream()
                .filter(problem -> problem.isError() || !wrap)
                .toList();
        return new ParsedSettings(
                problems.stream().anyMatch(Problem::isError) ? Optional.empty() : Optional.of(settings), problems);
    }
}
