package dev.gangway.gopher.hole;

import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.maps.LinkRecord;
import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.Selectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** What the maps and link files above a node say of it. They alone know its title, and that a program is a search. */
final class MenuReferences {
    private final FileTree tree;
    private final Node node;

    MenuReferences(FileTree tree, Node node) {
        this.tree = tree;
        this.node = node;
    }

    /** The node's item with the label and the type that the nearest reference gives it. */
    Item amend(Item own) throws IOException {
        for (Folder folder : folders()) {
            String path = folder.node().path();
            List<Item> references = new ArrayList<>();
            for (MapLine line : map(folder)) {
                if (line instanceof MapLine.Show show) {
                    references.add(show.item().under(path));
                }
            }
            for (LinkRecord link : folder.links()) {
                if (link.amends().isEmpty()) {
                    references.add(link.item().under(path));
                } else if (!link.hides()
                        && node.path().equals(path + "/" + link.amends().get())) {
                    references.add(link.amend(own));
                }
            }
            for (Item item : references) {
                if (item.isLocal()
                        && (item.selector() + "/").replace("//", "/").equals(Selectors.of(node.path() + "/"))) {
                    return own.withType(item.type()).withLabel(item.label()).withSummary(item.summary());
                }
            }
        }
        return own;
    }

    /** Whether one of those maps includes it. */
    boolean isIncluded() throws IOException {
        for (Folder folder : folders()) {
            for (MapLine line : map(folder)) {
                if (line instanceof MapLine.Include include
                        && MapInclude.file(tree, folder.node(), include.target())
                                .filter(file -> file.file().equals(node.file()))
                                .isPresent()) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The nearest first. */
    private List<Folder> folders() {
        List<Folder> folders = new ArrayList<>();
        for (Node inner = node; !inner.path().isEmpty(); ) {
            inner = tree.folderOf(inner);
            folders.add(new Folder(tree, inner));
        }
        return folders;
    }

    private List<MapLine> map(Folder folder) throws IOException {
        Node index = folder.index().filter(Node::isPublic).orElse(null);
        return index != null && NodeRole.of(index, false, tree.like()) == NodeRole.MAP
                ? NodeRole.linesOfMap(index, tree.settings())
                : List.of();
    }
}
