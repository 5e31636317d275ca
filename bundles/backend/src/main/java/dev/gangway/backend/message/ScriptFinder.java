package dev.gangway.backend.message;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.FileServer;
import dev.gangway.backend.settings.Scripts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;

/** Chooses the script or the static file for a path, as nginx's usual recipes for PHP do. All paths are {@link Octets}. */
public final class ScriptFinder {
    private static final String SUFFIX = ".php";

    /** Files with these extensions are PHP's source by custom, so they are never served, though only {@code .php} is run. */
    private static final Set<String> SOURCES = Set.of("php", "phtml", "phar", "inc");

    private ScriptFinder() {}

    /** What answers a path. */
    public sealed interface Choice {}

    /** A script, with the path split into SCRIPT_NAME and PATH_INFO. */
    public record Found(String name, String pathInfo) implements Choice {}

    /** The path names a file that is no script. The tree has the last word on whether it is served. */
    public record StaticFile(FileServer.Tree tree) implements Choice {}

    /** The path names a folder that has an index, but lacks the last slash. */
    public record FolderWithoutSlash() implements Choice {}

    /** Returns the front controller, which takes every path. */
    public static Found index(Scripts scripts, String path) {
        String name = "/" + Octets.of(scripts.index());
        return new Found(name, path.startsWith(name + "/") ? path.substring(name.length()) : "");
    }

    /**
     * Returns the script that a path names, the index of the folder that it names, the static file that it names, or else the index of the
     * root. This method blocks.
     *
     * @throws Failure 404, if there is no such script or {@code deny} covers the path
     */
    public static Choice find(Scripts scripts, String path) {
        if (path.indexOf(0) < 0) {
            scripts.folder().checkAllowed(file(scripts, path), Path::toString);
        }
        int suffix = (path + "/").indexOf(SUFFIX + "/");
        if (suffix >= 0) {
            int end = suffix + SUFFIX.length();
            return checked(scripts, new Found(path.substring(0, end), path.substring(end)));
        }
        String ofFolder = path + (path.endsWith("/") ? "" : "/") + Octets.of(scripts.index());
        if (isScript(scripts, ofFolder)) {
            return path.endsWith("/") ? checked(scripts, new Found(ofFolder, "")) : new FolderWithoutSlash();
        } else if (scripts.files().isPresent() && isFile(scripts, path)) {
            return new StaticFile(scripts.folder().staticFiles(scripts.files().get(), SOURCES, Path::toString));
        }
        return checked(scripts, index(scripts, path));
    }

    private static Found checked(Scripts scripts, Found found) {
        if (!isScript(scripts, found.name())) {
            throw new Failure(404, Octets.text(found.name()) + " is no script in " + scripts.root());
        }
        scripts.folder().checkAllowed(file(scripts, found.name()), Path::toString);
        return found;
    }

    /** The script must be there, since PHP would otherwise run a file further up the path, such as an uploaded picture. */
    private static boolean isScript(Scripts scripts, String name) {
        if (name.contains("/.") || name.indexOf(0) >= 0) {
            return false;
        }
        try {
            Path real = file(scripts, name).toRealPath();
            boolean within = false;
            for (Path root : scripts.folder().roots()) {
                within |= Files.exists(root) && real.startsWith(root.toRealPath());
            }
            return within && real.toString().endsWith(SUFFIX) && Files.isRegularFile(real);
        } catch (IOException absent) {
            return false;
        }
    }

    private static boolean isFile(Scripts scripts, String path) {
        return path.indexOf(0) < 0
                && (Files.isRegularFile(file(scripts, path))
                        || Files.isRegularFile(file(scripts, path).resolve("index.html")));
    }

    private static Path file(Scripts scripts, String path) {
        return Octets.path(Octets.of(scripts.root()) + path);
    }
}
