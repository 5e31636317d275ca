package dev.gangway.gopher.hole;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.gopher.maps.MapSyntax;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;

/** What a node is for. A link takes on its target's role too, so that no other name for a program shows its source. */
public enum NodeRole {
    FOLDER,
    DOCUMENT,
    /** A map that is read. */
    MAP,
    /** A program whose output is sent, or is read as a map. */
    PROGRAM,
    /** A program that no selector runs: it has lost its run bit, or is a script that only a map may include. */
    SOURCE;

    private static final Pattern PROGRAM_PATH = Pattern.compile("/cgi-bin/|\\.(d?cgi|q|qry)\\z");

    /** The role of a node, which may have an {@code .ask} sidecar. */
    public static NodeRole of(Node node, boolean isForm) throws IOException {
        if (node.isFolder()) {
            return FOLDER;
        }
        Optional<MapSyntax> syntax = syntax(node);
        boolean placed = PROGRAM_PATH.matcher(node.path()).find()
                || PROGRAM_PATH.matcher(node.realPath()).find();
        if (node.isExecutable() && (placed || isForm || syntax.equals(Optional.of(MapSyntax.GOPHERMAP)))) {
            return PROGRAM;
        }
        // Any map can include a script, even a map that a program prints, so none is known to be only a download.
        if (placed || ((node.isExecutable() || isForm || syntax.isPresent()) && isScript(node))) {
            return SOURCE;
        }
        return syntax.isPresent() ? MAP : DOCUMENT;
    }

    /** The role of a file that a map includes, whatever its name. */
    public static NodeRole ofIncluded(Node node) throws IOException {
        if (node.isExecutable()) {
            return PROGRAM;
        }
        return of(node, false) == SOURCE || isScript(node) ? SOURCE : MAP;
    }

    /** The syntax of a map, or of a program's output. */
    public static Optional<MapSyntax> syntax(Node node) {
        return MapSyntax.ofName(node.name()).or(() -> MapSyntax.ofName(node.realName()));
    }

    /** Whether a file opens with {@code #!} and an interpreter's path. */
    public static boolean isScript(Node node) throws IOException {
        return new String(node.start(16), ISO_8859_1).matches("(?s)(\357\273\277)?#![ \t]*/.*");
    }
}
