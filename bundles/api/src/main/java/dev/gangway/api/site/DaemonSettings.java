package dev.gangway.api.site;

import java.nio.file.Path;
import java.util.Optional;

/**
 * {@code [daemon]}.
 *
 * @param user who to run as, when started by root
 * @param state the state folder of {@code gangway serve}, as the settings spell it
 */
public record DaemonSettings(Optional<String> user, Path state) {
    /** The command line reads it too, before there is a daemon. */
    public static DaemonSettings read(SettingsTable site) {
        return site.table(
                "daemon",
                table -> new DaemonSettings(
                        table.get("user", ValueType.matching("[\\w.@-]+\\$?", "a user's name", "it like \"gangway\"")),
                        table.get("state", table.path()).orElse(usualState(table.home()))));
    }

    /** The state folder of the site in {@code home}, unless its settings name another. */
    public static Path usualState(Path home) {
        return home.resolve("state");
    }
}
