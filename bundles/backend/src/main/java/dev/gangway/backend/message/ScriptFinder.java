package dev.gangway.backend.message;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.backend.settings.Scripts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Chooses the script for a path, as nginx's usual recipes for PHP do. All paths are {@link Octets}. */
public final class ScriptFinder {
    private static final String SUFFIX = ".php";

    private ScriptFinder() {}

    /** A path as SCRIPT_NAME and PATH_INFO. */
    public record Found(String name, String pathInfo) {}

    /** The front controller, which takes every path. */
    public static Found index(Scripts scripts, String path) {
        String name = "/" + Octets.of(scripts.index());
        return new Found(name, path.startsWith(name + "/") ? path.substring(name.length()) : "");
    }

    /**
     * The script that a path names, the index of the folder that it names, or else the index of the root. Blocks.
     *
     * @return nothing if it names such a folder without the last slash
     * @throws Failure 404, if there is no such script
     */
    public static Optional<Found> find(Scripts scripts, String path) {
        int suffix = (path + "/").indexOf(SUFFIX + "/");
        Found found = index(scripts, path);
        if (suffix >= 0) {
            found = new Found(path.substring(0, suffix + SUFFIX.length()), path.substring(suffix + SUFFIX.length()));
        } else {
            String ofFolder = path + (path.endsWith("/") ? "" : "/") + Octets.of(scripts.index());
            if (isScript(scripts.root(), ofFolder)) {
                return path.endsWith("/") ? Optional.of(new Found(ofFolder, "")) : Optional.empty();
            }
        }
        if (!isScript(scripts.root(), found.name())) {
            throw new Failure(404, Octets.text(found.name()) + " is no script in " + scripts.root());
        }
        return Optional.of(found);
    }

    /** It must be there, since PHP would otherwise run a file further up the path: an uploaded picture, say. */
    private static boolean isScript(Path root, String name) {
        if (name.contains("/.") || name.indexOf(0) >= 0) {
            return false;
        }
        try {
            Path real = Octets.path(Octets.of(root) + name).toRealPath();
            return real.startsWith(root.toRealPath()) && real.toString().endsWith(SUFFIX) && Files.isRegularFile(real);
        } catch (IOException absent) {
            return false;
        }
    }
}
