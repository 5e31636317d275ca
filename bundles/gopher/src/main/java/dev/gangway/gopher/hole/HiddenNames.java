package dev.gangway.gopher.hole;

import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.maps.LinkRecord;
import dev.gangway.gopher.maps.MapLine;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;

/** Finds the names that a folder's map, the maps that it includes, and its link files hide. It runs no program. */
final class HiddenNames {
    private final FileTree tree;
    private final Folder folder;
    private final Set<String> names = new HashSet<>();
    private int includes;

    private HiddenNames(FileTree tree, Folder folder) {
        this.tree = tree;
        this.folder = folder;
    }

    static Set<String> of(FileTree tree, Folder folder) throws IOException {
        HiddenNames hidden = new HiddenNames(tree, folder);
        Node index = folder.index().filter(Node::isPublic).orElse(null);
        if (index != null && NodeRole.of(index, false, tree.like()) == NodeRole.MAP) {
            hidden.read(index, 0);
        }
        for (LinkRecord link : folder.links()) {
            if (link.hides()) {
                link.amends().ifPresent(hidden.names::add);
            }
        }
        return hidden.names;
    }

    private void read(Node map, int depth) throws IOException {
        for (MapLine line : MenuBuilder.syntaxOf(map, tree)
                .parse(map.read(), tree.settings().legacyCharset())) {
            if (line == MapLine.Word.STOP || line == MapLine.Word.LISTING) {
                return;
            } else if (line instanceof MapLine.Hide hide) {
                names.add(hide.name());
            } else if (line instanceof MapLine.Include include
                    && depth < MenuBuilder.DEEPEST
                    && ++includes <= MenuBuilder.MOST_INCLUDES
                    && MapInclude.of(tree, folder.node(), include.target()) instanceof MapInclude.Text text) {
                read(text.map(), depth + 1);
            }
        }
    }
}
