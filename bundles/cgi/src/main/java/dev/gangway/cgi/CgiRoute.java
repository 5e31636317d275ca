package dev.gangway.cgi;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import java.nio.file.Path;
import java.util.Map;

/**
 * The keys of a {@code cgi} route.
 *
 * @param target a folder of programs, or one
 * @param env octets
 */
record CgiRoute(Path target, Map<String, String> env, CgiSettings programs, boolean passAuthorization) {
    static final String KEY = "cgi";

    static CgiRoute read(SettingsTable route) {
        return new CgiRoute(
                route.get(KEY, route.path())
                        .map(path -> route.expectToExist(KEY, path))
                        .orElse(Path.of("")),
                route.environment(),
                CgiSettings.shared(route.top()).amendedBy(route),
                route.get("pass-authorization", ValueType.FLAG).orElse(false));
    }
}
