package dev.gangway.cgi;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The keys of a {@code cgi} route.
 *
 * @param target a folder of programs, or one
 * @param env octets
 * @param linked other folders that links may lead into
 * @param denied files and folders that are neither run nor served
 */
record CgiRoute(
        Path target,
        Map<String, String> env,
        CgiSettings programs,
        boolean passAuthorization,
        List<Path> linked,
        List<Path> denied) {
    static final String KEY = "cgi";

    private static final ValueType<String> INSIDE = ValueType.matching(
            "(?!/|(.*/)?\\.\\.(/|$))[^\\x00*?]+",
            "a path within the route's folder",
            "it like \"data\" or \"lib/setup.php\", with no wildcard");

    static CgiRoute read(SettingsTable route) {
        Path target = route.get(KEY, route.path())
                .map(path -> route.expectToExist(KEY, path))
                .orElse(Path.of(""));
        return new CgiRoute(
                target,
                route.environment(),
                CgiSettings.shared(route.top()).amendedBy(route),
                route.get("pass-authorization", ValueType.FLAG).orElse(false),
                route.list("linked-folders", route.path().map(path -> route.expectToExist("linked-folders", path))),
                route.list("deny", INSIDE.map(name -> target.resolve(name).normalize())));
    }

    /** The folders that a path may lead through. */
    List<Path> roots() {
        return Stream.concat(Stream.of(target), linked.stream()).toList();
    }

    /** Whether {@code deny} covers a file that exists, by its own name or through a link. It blocks. */
    boolean denies(Path file) {
        if (denied.isEmpty()) {
            return false;
        }
        try {
            Path real = file.toRealPath();
            for (Path barred : denied) {
                if (file.startsWith(barred) || (Files.exists(barred) && real.startsWith(barred.toRealPath()))) {
                    return true;
                }
            }
            return false;
        } catch (IOException cannotTell) {
            return true;
        }
    }
}
