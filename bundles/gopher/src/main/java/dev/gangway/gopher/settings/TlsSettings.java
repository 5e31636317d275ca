package dev.gangway.gopher.settings;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.SettingsTable;
import java.nio.file.Path;
import java.util.Optional;

/** {@code [tls]}: PEM files. */
public record TlsSettings(Path certificate, Path key, Place place) {
    static Optional<TlsSettings> read(SettingsTable table) {
        Optional<Path> certificate = table.get("certificate", table.path());
        Optional<Path> key = table.get("key", table.path());
        if (table.has("certificate") != table.has("key")) {
            table.error("key", "[tls] has only one of certificate and key", "name both PEM files");
        }
        return certificate.flatMap(chain -> key.map(secret -> new TlsSettings(chain, secret, table.place())));
    }
}
