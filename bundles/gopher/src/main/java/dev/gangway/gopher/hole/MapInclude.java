package dev.gangway.gopher.hole;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.UrlPath;
import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.settings.Compatibility;
import java.io.IOException;
import java.util.Optional;

/** What the {@code =} line of a map names. */
public sealed interface MapInclude {
    /** A map to read. */
    record Text(Node map) implements MapInclude {}

    /** A program whose output is a map. */
    record Program(Node program) implements MapInclude {}

    /** A command whose output is a map. */
    record Shell(String command) implements MapInclude {}

    /** Nothing that may be included. */
    record Invalid(String cause, String remedy) implements MapInclude {}

    /** A file, by its path from the menu's folder, from the root, or on the machine; else a command. */
    static MapInclude of(FileTree tree, Node folder, String target) throws IOException {
        Optional<Node> file = file(tree, folder, target);
        if (file.isPresent()) {
            return of(tree, file.get());
        }
        if (tree.settings().shellIncludes() && !target.isEmpty() && target.indexOf(0) < 0) {
            return command(tree, folder, target)
                    .flatMap(program -> ifWritable(tree, program))
                    .orElse(new Shell(target));
        }
        return new Invalid(
                "\"=" + Octets.text(target) + "\" names no world-readable file within the root",
                "correct it; if it is a command, set gopher.shell-includes = true; if it is text, put a space in front");
    }

    static MapInclude of(FileTree tree, Node file) throws IOException {
        return switch (NodeRole.ofIncluded(file, tree.like())) {
            case PROGRAM -> ifWritable(tree, file).orElse(new Program(file));
            case MAP -> new Text(file);
            default ->
                new Invalid(Octets.text(file.name()) + " is a program that may not be run", "run chmod a+x on it");
        };
    }

    private static Optional<MapInclude> ifWritable(FileTree tree, Node program) {
        return tree.isServed(program)
                ? Optional.empty()
                : Optional.of(new Invalid(
                        Octets.text(program.name()) + " is a world-writable program", "run chmod o-w on it"));
    }

    /** The program of the hole that a command starts with, as in {@code ./recent.sh 5}. */
    static Optional<Node> command(FileTree tree, Node folder, String target) {
        return file(tree, folder, target.split("[ \t;|&<>]", 2)[0]).filter(Node::isExecutable);
    }

    /** The file that a target names, if any. A user's map can name only that user's published files. */
    static Optional<Node> file(FileTree tree, Node folder, String target) {
        return onMachine(tree, folder, target)
                .or(() -> inHole(tree, folder, target))
                .filter(node -> !node.isFolder() && node.isPublic())
                .filter(node -> !folder.root().isUsers() || node.root().equals(folder.root()));
    }

    /** Gophernicus hands the path to the kernel, so it may leave the root, and {@code ..} climbs from a link's target. */
    private static Optional<Node> onMachine(FileTree tree, Node folder, String target) {
        boolean absolute = target.startsWith("/");
        if ((tree.like() != Compatibility.GOPHERNICUS && !folder.root().isUsers())
                || !(absolute || target.contains("../"))
                || target.indexOf(0) >= 0) {
            return Optional.empty();
        }
        return tree.onMachine(folder, Octets.path(absolute ? target : Octets.of(folder.file()) + "/" + target));
    }

    private static Optional<Node> inHole(FileTree tree, Node folder, String target) {
        String root = Octets.of(tree.root().file());
        String path = target.startsWith(root + "/")
                ? target.substring(root.length())
                : target.startsWith("/") ? target : folder.path() + "/" + target;
        try {
            return tree.at(UrlPath.normalise("/" + path));
        } catch (Failure aboveTheRoot) {
            return Optional.empty();
        }
    }
}
