package dev.gangway.pgi.settings;

import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.AddressRange;
import dev.gangway.internal.web.HttpCache;
import java.util.List;

/** Reads the {@code [purge]} table of the settings. */
public final class PurgeSettings {
    private static final ValueType<AddressRange> RANGE = ValueType.text(
            "an IP address or a range of them", "it like \"127.0.0.1\" or \"10.0.0.0/8\"", AddressRange::parse);

    private static final SettingsSection<List<AddressRange>> SECTION =
            new SettingsSection<>(settings -> read(settings.table()));

    private PurgeSettings() {}

    /** Returns the addresses that may send a purge over HTTP. */
    public static List<AddressRange> allowed(Settings settings) {
        return SECTION.of(settings);
    }

    static List<AddressRange> read(SettingsTable site) {
        return site.table(HttpCache.PURGE_TABLE, purge -> purge.list("allow", RANGE));
    }
}
