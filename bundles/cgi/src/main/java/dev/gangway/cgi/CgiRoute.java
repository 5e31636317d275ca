package dev.gangway.cgi;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.internal.web.ProgramFolder;
import java.nio.file.Path;
import java.util.Map;

/**
 * The keys of a {@code cgi} route.
 *
 * @param folder the folder of programs, or the one program
 * @param env octets
 */
record CgiRoute(ProgramFolder folder, Map<String, String> env, CgiSettings programs, boolean passAuthorization) {
    static final String KEY = "cgi";

    static CgiRoute read(SettingsTable route) {
        Path target = route.get(KEY, route.path())
                .map(path -> route.expectToExist(KEY, path))
                .orElse(Path.of(""));
        return new CgiRoute(
                ProgramFolder.read(route, target),
                route.environment(),
                CgiSettings.shared(route.top()).amendedBy(route),
                route.get("pass-authorization", ValueType.FLAG).orElse(false));
    }

    Path target() {
        return folder.path();
    }
}
