package dev.gangway.boot;

import dev.gangway.api.site.DaemonSettings;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsCheck;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.internal.site.LogLevels;
import dev.gangway.internal.site.SettingsText;
import java.nio.file.Path;

/**
 * What the command line needs of a site's settings before there is a daemon to read them. It is the daemon that reports
 * mistakes.
 *
 * @param sound whether they were read without one
 */
public record EarlySettings(DaemonSettings daemon, boolean jsonLog, LogLevels logLevels, boolean sound) {
    public static EarlySettings of(SettingsText text, Path home) {
        SettingsCheck check = new SettingsCheck();
        SettingsTable site = check.open(text.top(), home);
        DaemonSettings daemon = DaemonSettings.read(site);
        boolean json = site.checked().table("log", Settings.Log::isJson);
        LogLevels levels = site.checked().table("log", LogLevels::read);
        text.top().values().keySet().forEach(key -> site.get(key, ValueType.ANY));
        return new EarlySettings(
                daemon, json, levels, text.error().isEmpty() && check.finish().isEmpty());
    }
}
