package dev.gangway.pgi.session;

import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;

/**
 * This bundle's keys in the {@code [session]} table.
 *
 * @param isPrivate whether a session ends with its user's login, and browsers may not store the pages that are made for it
 */
public record SessionSettings(boolean isPrivate) {
    private static final SettingsSection<SessionSettings> SECTION =
            new SettingsSection<>(settings -> read(settings.table()));

    static SessionSettings of(Settings settings) {
        return SECTION.of(settings);
    }

    /** Reads the table from the top level of the settings, and so checks it. */
    public static SessionSettings read(SettingsTable site) {
        return new SessionSettings(site.table("session", table -> table.get("private", ValueType.FLAG))
                .orElse(false));
    }
}
