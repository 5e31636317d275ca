package dev.gangway.gopher.hole;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.maps.MapSyntax;
import dev.gangway.gopher.settings.Compatibility;
import dev.gangway.gopher.settings.GopherSettings;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * What a node is for. Under Gangway's own rules a link takes on its target's role too, so that no other name for a program
 * shows its source.
 */
public enum NodeRole {
    FOLDER,
    DOCUMENT,
    /** A map that is read. */
    MAP,
    /** A program whose output is sent, or is read as a map. */
    PROGRAM,
    /** A program that no selector runs: it has lost its run bit, or is a script that only a map may include. */
    SOURCE;

    private static final Pattern PROGRAMS = Pattern.compile("/cgi-bin/|\\.(d?cgi|q|qry)\\z");
    private static final Pattern GOPHERNICUS_PROGRAMS = Pattern.compile("/cgi-bin/|\\.(?i:q|qry)\\z");
    private static final Pattern GEOMYIDAE_PROGRAMS = Pattern.compile("(?i)\\.d?cgi\\z");

    /** The role of a node, which may have an {@code .ask} sidecar. */
    public static NodeRole of(Node node, boolean isForm, Compatibility like) throws IOException {
        if (node.isFolder()) {
            return FOLDER;
        }
        Optional<MapSyntax> syntax = syntax(node, like);
        boolean placed = isPlacedAsProgram(node, like);
        if (node.isExecutable()
                && (placed
                        || isForm
                        || syntax.equals(Optional.of(MapSyntax.GOPHERMAP))
                        || (like == Compatibility.UMN && isScript(node)))) {
            return PROGRAM;
        }
        // Any map can include a script, even a map that a program prints, so none is known to be only a download.
        boolean mayBeIncluded = node.isExecutable() && like == Compatibility.NONE;
        if ((placed && !node.name().equals("gophermap"))
                || ((mayBeIncluded || isForm || syntax.isPresent()) && isScript(node))) {
            return SOURCE;
        }
        return syntax.isPresent() ? MAP : DOCUMENT;
    }

    private static boolean isPlacedAsProgram(Node node, Compatibility like) {
        return switch (like) {
            case GOPHERNICUS -> GOPHERNICUS_PROGRAMS.matcher(node.path()).find();
            case GEOMYIDAE -> GEOMYIDAE_PROGRAMS.matcher(node.path()).find();
            case NONE, UMN ->
                PROGRAMS.matcher(node.path()).find()
                        || PROGRAMS.matcher(node.realPath()).find();
        };
    }

    /** The role of a file that a map includes, whatever its name. */
    static NodeRole ofIncluded(Node node, Compatibility like) throws IOException {
        if (node.isExecutable()) {
            return PROGRAM;
        }
        return isScript(node) || (like == Compatibility.NONE && of(node, false, like) == SOURCE) ? SOURCE : MAP;
    }

    /** The syntax of a map, or of a program's output. */
    public static Optional<MapSyntax> syntax(Node node, Compatibility like) {
        Optional<MapSyntax> named = MapSyntax.ofName(node.name());
        return switch (like) {
            case NONE -> named.or(() -> MapSyntax.ofName(node.realName()));
            case GOPHERNICUS -> named.filter(any -> node.name().equals("gophermap"));
            case GEOMYIDAE -> named.filter(MapSyntax.GPH::equals);
            case UMN -> named.filter(MapSyntax.GOPHERMAP::equals).map(any -> MapSyntax.BUCKTOOTH);
        };
    }

    /** The lines of a node whose role is {@link #MAP}. */
    public static List<MapLine> linesOfMap(Node map, GopherSettings settings) throws IOException {
        return syntax(map, settings.like()).orElseThrow().parse(map.read(), settings.legacyCharset());
    }

    /** Whether a file opens with {@code #!} and an interpreter's path. */
    public static boolean isScript(Node node) throws IOException {
        return new String(node.start(16), ISO_8859_1).matches("(?s)(\357\273\277)?#![ \t]*/.*");
    }
}
