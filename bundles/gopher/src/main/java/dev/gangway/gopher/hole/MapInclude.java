package dev.gangway.gopher.hole;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.UrlPath;
import java.io.IOException;
import java.util.Optional;

/** What the {@code =} line of a map names. */
public sealed interface MapInclude {
    /** A map to read. */
    record Text(Node map) implements MapInclude {}

    /** A program whose output is a map. */
    record Program(Node program) implements MapInclude {}

    /** A command whose output is a map. */
    record Shell(String command, Node folder) implements MapInclude {}

    /** Nothing that may be included. */
    record Invalid(String cause, String remedy) implements MapInclude {}

    /** A file within the root, by its path from the menu's folder, from the root, or on the machine; else a command. */
    static MapInclude of(FileTree tree, Node folder, String target, boolean shellIncludes) throws IOException {
        Optional<Node> file = file(tree, folder, target);
        if (file.isPresent()) {
            return of(file.get());
        }
        if (shellIncludes && !target.isEmpty() && target.indexOf(0) < 0) {
            return new Shell(target, folder);
        }
        return new Invalid(
                "\"=" + Octets.text(target) + "\" names no world-readable file within the root",
                "correct it; if it is a command, set gopher.shell-includes = true; if it is text, put a space in front");
    }

    static MapInclude of(Node file) throws IOException {
        return switch (NodeRole.ofIncluded(file)) {
            case PROGRAM -> new Program(file);
            case MAP -> new Text(file);
            default ->
                new Invalid(Octets.text(file.name()) + " is a program that may not be run", "run chmod a+x on it");
        };
    }

    /** The file that a target names, if any. */
    static Optional<Node> file(FileTree tree, Node folder, String target) {
        String path = tree.within(target).orElse(target.startsWith("/") ? target : folder.path() + "/" + target);
        try {
            return tree.file(UrlPath.normalise("/" + path));
        } catch (Failure aboveTheRoot) {
            return Optional.empty();
        }
    }
}
