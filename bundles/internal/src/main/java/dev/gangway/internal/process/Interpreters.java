package dev.gangway.internal.process;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** The {@code interpreters} key: the programs that run files, by extension without the dot. */
public final class Interpreters {
    public static final ValueType<String> EXTENSION = ValueType.matching(
                    "\\.?[^./]+", "an extension", "it like php = \"/usr/bin/php-cgi\"")
            .map(text -> text.replace(".", ""));

    private Interpreters() {}

    public static Map<String, Path> read(SettingsTable table) {
        return table.map(
                "interpreters", EXTENSION, table.path().map(path -> table.expectToExist("interpreters", path)));
    }

    /** Those of {@code [cgi]}. */
    public static Map<String, Path> shared(SettingsTable any) {
        return any.top().table("cgi", Interpreters::read);
    }

    public static Optional<Path> of(Path file, Map<String, Path> interpreters) {
        String name = String.valueOf(file.getFileName());
        int dot = name.lastIndexOf('.');
        return dot < 0 ? Optional.empty() : Optional.ofNullable(interpreters.get(name.substring(dot + 1)));
    }
}
