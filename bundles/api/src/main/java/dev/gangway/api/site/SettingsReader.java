package dev.gangway.api.site;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * A service by which a bundle owns keys of {@code gangway.toml}. It is asked before there is a {@link Site}, so it must
 * depend on no other service.
 */
@ConsumerType
public interface SettingsReader {
    /** Reads the bundle's keys, and so checks them. A key that no reader asks for is an error. It may block. */
    void read(SettingsTable site);
}
