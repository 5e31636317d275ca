package dev.gangway.gopher.settings;

import dev.gangway.api.site.SettingsTable;
import java.nio.file.Path;
import java.util.Optional;

/**
 * {@code gopher.users}, split at its star.
 *
 * @param homes the folder that has a folder for each user
 * @param published the way from a user's home to what the user publishes. It may be empty
 */
public record UsersSettings(Path homes, Path published) {
    static Optional<UsersSettings> read(SettingsTable table) {
        return table.get("users", table.path()).flatMap(pattern -> {
            String[] parts = (pattern + "/").split("/\\*/", -1);
            if (parts.length != 2 || parts[1].contains("*")) {
                table.error(
                        "users",
                        "gopher.users needs one * that stands for a whole folder name",
                        "write it like \"/home/*/public_gopher\"");
                return Optional.empty();
            }
            return Optional.of(
                    new UsersSettings(table.expectToExist("users", Path.of(parts[0] + "/")), Path.of(parts[1])));
        });
    }
}
