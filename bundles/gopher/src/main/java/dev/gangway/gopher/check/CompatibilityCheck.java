package dev.gangway.gopher.check;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.hole.Folder;
import dev.gangway.gopher.hole.MapInclude;
import dev.gangway.gopher.hole.NodeRole;
import dev.gangway.gopher.maps.LinkRecord;
import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.maps.MapSyntax;
import dev.gangway.gopher.settings.Compatibility;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;

/** Finds what another server would treat otherwise in a folder's files, for the {@link CompatibilityAdvice}. */
record CompatibilityCheck(FileTree tree, CompatibilityAdvice advice) {
    private static final int EXAMINED_BYTES = 64 * 1024;
    private static final Pattern OWN_SELECTOR = Pattern.compile("\\b(SCRIPT_NAME|REQUEST|SELECTOR)\\b");
    private static final Pattern GEOMYIDAE_QUERY = Pattern.compile("\\$\\{?(REQUEST|SELECTOR)\\b");

    void check(Node folder, String name, String shownAs) throws IOException {
        advice.sawName(name);
        Node node = tree.entry(folder, name).filter(Node::isPublic).orElse(null);
        if (node == null) {
            Path file = Node.pathIn(folder.file(), name);
            if (!name.startsWith(".")
                    && !folder.root().isUsers()
                    && Files.isSymbolicLink(file)
                    && Files.exists(file)
                    && !tree.settings().followLinks()
                    && !file.toRealPath().startsWith(tree.root().file())) {
                advice.symptom(shownAs + " leads out of the root", Compatibility.GOPHERNICUS, Compatibility.GEOMYIDAE);
            }
        } else if (name.startsWith(".")) {
            checkDotFile(node, shownAs);
        } else if (node.isWorldWritable()) {
            advice.symptom(shownAs + " is world-writable", Compatibility.GOPHERNICUS);
        } else if (!node.isFolder()) {
            checkFile(folder, node, shownAs);
        }
    }

    private void checkDotFile(Node node, String shownAs) throws IOException {
        if (!node.isFolder()
                && !Folder.isLinkFile(node.name(), Compatibility.NONE)
                && Folder.isLinkFile(node.name(), Compatibility.UMN)
                && LinkRecord.parse(node.start(EXAMINED_BYTES), tree.settings().legacyCharset()).stream()
                        .anyMatch(link -> link.isNamedPath() || link.amends().isPresent())) {
            advice.sawMarker(Compatibility.UMN);
            advice.symptom(shownAs + " is a link file", Compatibility.UMN);
        }
    }

    private void checkFile(Node folder, Node node, String shownAs) throws IOException {
        NodeRole role = NodeRole.of(node, false, Compatibility.NONE);
        Optional<MapSyntax> syntax = NodeRole.syntax(node, Compatibility.NONE);
        if (node.name().endsWith(".abstract")) {
            advice.symptom(shownAs + " would show in plain menus", Compatibility.UMN);
        } else if (syntax.isPresent() && MapSyntax.ofName(node.name()).isEmpty()) {
            advice.symptom(shownAs + " offers a map as text", Compatibility.GOPHERNICUS, Compatibility.GEOMYIDAE);
        } else if (role == NodeRole.MAP) {
            for (MapLine line : NodeRole.linesOfMap(node, tree.settings())) {
                checkLine(folder, line, shownAs);
            }
        } else if (role == NodeRole.SOURCE
                && node.isExecutable()
                && tree.entry(folder, node.name() + Folder.ASK).isEmpty()) {
            advice.symptom(shownAs + " is a script", Compatibility.UMN);
        } else if (role == NodeRole.PROGRAM) {
            String source = new String(node.start(EXAMINED_BYTES), ISO_8859_1);
            if (syntax.equals(Optional.of(MapSyntax.GOPHERMAP))
                    && OWN_SELECTOR.matcher(source).find()) {
                advice.symptom(shownAs + " links to itself", Compatibility.GOPHERNICUS);
            } else if (GEOMYIDAE_QUERY.matcher(source).find()) {
                advice.symptom(shownAs + " reads SELECTOR or REQUEST", Compatibility.GEOMYIDAE);
            }
        }
    }

    private void checkLine(Node folder, MapLine line, String shownAs) throws IOException {
        if (line instanceof MapLine.Include include
                && include.target().matches("[\\w./].*[ |].*|\\w+")
                && MapInclude.of(tree, folder, include.target()) instanceof MapInclude.Invalid) {
            advice.symptom(shownAs + " runs a command", Compatibility.GOPHERNICUS);
        } else if (line instanceof MapLine.Show show && show.item().isLocal()) {
            Node target = tree.at(show.item().under(folder.path()).selector()).orElse(null);
            if (target != null
                    && target.isExecutable()
                    && NodeRole.of(target, false, Compatibility.NONE) == NodeRole.SOURCE
                    && tree.at(target.path() + Folder.ASK).isEmpty()) {
                advice.symptom(
                        shownAs + " offers a script as text", Compatibility.GOPHERNICUS, Compatibility.GEOMYIDAE);
            }
        }
    }
}
