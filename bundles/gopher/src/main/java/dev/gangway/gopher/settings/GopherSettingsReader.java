package dev.gangway.gopher.settings;

import dev.gangway.api.site.SettingsReader;
import dev.gangway.api.site.SettingsTable;
import org.osgi.service.component.annotations.Component;

/** Owns {@code [gopher]} and {@code [tls]}. */
@Component(immediate = true)
public final class GopherSettingsReader implements SettingsReader {
    @Override
    public void read(SettingsTable site) {
        GopherSettings.read(site);
    }
}
