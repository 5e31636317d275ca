package dev.gangway.cgi;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.UrlPath;
import dev.gangway.internal.process.Interpreters;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Finds a program by walking down from a root, one segment at a time, until it meets a file. It blocks.
 *
 * <p>A link to a file is followed wherever it leads: whoever put it there could as well have put the program there, and
 * Debian installs gitweb that way. A link to a folder is followed only if it leads into one of the roots, since it would
 * let a visitor choose among programs that nobody picked.
 *
 * @param roots folders, or single programs
 * @param interpreters by extension
 * @param hidesDotNames whether names such as {@code .git} are taken to be missing
 * @param display spells a path for a message
 */
record ProgramFinder(
        List<Path> roots, Map<String, Path> interpreters, boolean hidesDotNames, Function<Path, String> display) {
    /**
     * Where a walk ends: at a regular file, or at a folder if the path does.
     *
     * @param pathInfo the rest of the path after a file, as octets
     */
    record Found(Path file, boolean isFolder, String pathInfo) {}

    /** What an absolute name starts with. The name is octets. */
    Found named(String name) {
        String path = UrlPath.normalise(name);
        Path file = Octets.path(path);
        Path root = roots.stream()
                .filter(file::startsWith)
                .max(Comparator.comparingInt(Path::getNameCount))
                .orElseThrow(() -> refuse(403, file, "not among the programs that may run; add it with -p or --root"));
        return under(
                root,
                root.getNameCount() == 0 ? path : path.substring(Octets.of(root).length()));
    }

    /** What {@code rest} starts with. It is empty or starts with a slash, and has been normalised. */
    Found under(Path root, String rest) {
        Path file = root;
        BasicFileAttributes kind = stat(file);
        int at = 0;
        while (kind.isDirectory()) {
            int end = rest.indexOf('/', at + 1) < 0 ? rest.length() : rest.indexOf('/', at + 1);
            if (end <= at + 1) {
                return new Found(file, true, "");
            }
            file = step(file, rest.substring(at, end));
            kind = stat(file, LinkOption.NOFOLLOW_LINKS);
            kind = kind.isSymbolicLink() ? follow(file) : kind;
            at = end;
        }
        if (!kind.isRegularFile()) {
            throw refuse(403, file, "not a regular file; ask for a program");
        }
        return new Found(file, false, rest.substring(at));
    }

    /** {@code segment} starts with its slash. */
    private Path step(Path folder, String segment) {
        Path file = folder.resolve(Octets.path(segment).getFileName());
        if ((hidesDotNames && isHidden(segment.substring(1))) || segment.equals("/..")) {
            throw refuse(404, file, "names that start with a dot are never run; rename it if it should be");
        }
        return file;
    }

    private BasicFileAttributes follow(Path link) {
        BasicFileAttributes kind = stat(link);
        if (kind.isDirectory() && roots.stream().noneMatch(root -> leadsInto(link, root))) {
            throw refuse(
                    403,
                    link,
                    "a link to a folder outside the roots; give that folder a route or root of its own, or list it in linked-folders");
        }
        return kind;
    }

    /** The first of {@code names} that is a file in the folder. */
    static Optional<String> index(Path folder, List<String> names) {
        return names.stream()
                .filter(name -> Files.isRegularFile(Octets.path(Octets.of(folder) + "/" + name)))
                .findFirst();
    }

    boolean isProgram(Found found) {
        return !found.isFolder()
                && (Interpreters.of(found.file(), interpreters).isPresent() || Files.isExecutable(found.file()));
    }

    /** @throws Failure 403, if it cannot be run */
    Program program(Found found) {
        Path file = found.file();
        if (found.isFolder()) {
            throw refuse(403, file, "a folder, not a program; ask for a program in it, or name one in index");
        }
        Optional<Path> interpreter = Interpreters.of(file, interpreters);
        if (interpreter.isPresent() && !Files.isReadable(file)) {
            throw refuse(403, file, "not readable; let Gangway's user read it");
        } else if (interpreter.isEmpty() && !Files.isExecutable(file)) {
            throw refuse(403, file, "not executable; run chmod +x on it, or name an interpreter for its extension");
        }
        return new Program(file, interpreter, found.pathInfo(), roots);
    }

    static boolean isHidden(String name) {
        return name.startsWith(".") && !name.equals(".well-known");
    }

    private BasicFileAttributes stat(Path file, LinkOption... options) {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class, options);
        } catch (AccessDeniedException e) {
            throw refuse(403, file, "it cannot be reached; let Gangway's user search every folder above it");
        } catch (IOException e) {
            throw refuse(404, file, "no such program; check the path, or put one there");
        }
    }

    private static boolean leadsInto(Path link, Path root) {
        try {
            return link.toRealPath().startsWith(root.toRealPath());
        } catch (IOException missing) {
            return false;
        }
    }

    private Failure refuse(int status, Path file, String causeAndRemedy) {
        return new Failure(status, display.apply(file) + ": " + causeAndRemedy);
    }
}
