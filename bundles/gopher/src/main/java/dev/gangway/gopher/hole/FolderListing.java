package dev.gangway.gopher.hole;

import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.maps.LinkRecord;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.settings.Compatibility;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The menu that a folder's own files make, amended by its link files. */
final class FolderListing {
    private static final Logger LOG = LoggerFactory.getLogger(FolderListing.class);

    private final FileTree tree;
    private final Folder folder;
    private final Set<String> hidden;
    private final Map<String, Character> types;

    /** The names that a link file has hidden. */
    private final Set<String> removed = new HashSet<>();

    /**
     * A place in the listing.
     *
     * @param inlined the {@code *.gophermap} whose lines stand here in place of the item
     */
    record Row(Item item, int number, Optional<Node> inlined) {
        private int rank() {
            return number > 0 ? 0 : number == 0 ? 1 : 2;
        }

        private Row amendedBy(LinkRecord link) {
            return new Row(link.amend(item), link.number() == 0 ? number : link.number(), inlined);
        }
    }

    /** The names to hide and the types by extension are what a map has asked for. */
    FolderListing(FileTree tree, Folder folder, Set<String> hidden, Map<String, Character> types) {
        this.tree = tree;
        this.folder = folder;
        this.hidden = hidden;
        this.types = types;
    }

    List<Row> rows() throws IOException {
        Map<String, Row> files = new LinkedHashMap<>();
        for (String name : folder.names()) {
            try {
                row(name).ifPresent(row -> files.put(name, row));
            } catch (FileSystemException e) {
                LOG.debug("{} is left out of its listing: {}", name, e.toString());
            }
        }
        List<LinkRecord> links = folder.links();
        List<Row> rows = new ArrayList<>();
        for (LinkRecord link : links) {
            if (link.amends().filter(files::containsKey).isPresent()) {
                files.computeIfPresent(link.amends().get(), (name, row) -> link.hides() ? null : row.amendedBy(link));
            } else if (adds(link)) {
                rows.add(new Row(link.item().under(folder.node().path()), link.number(), Optional.empty()));
            }
            if (link.hides()) {
                link.amends().ifPresent(removed::add);
            }
        }
        rows.addAll(files.values());
        if (!links.isEmpty() || tree.like() == Compatibility.UMN) {
            rows.sort(byNumberAndTitle());
        } else if (tree.like() != Compatibility.GEOMYIDAE) {
            rows.sort(foldersFirst());
        }
        return rows;
    }

    /** In pygopherd a record that finds no entry to amend adds one, as for a script with arguments or a file further down. */
    private boolean adds(LinkRecord link) {
        if (link.hides()) {
            return false;
        } else if (link.amends().isEmpty()) {
            return link.isComplete() || (tree.like() == Compatibility.UMN && link.isNamedPath());
        }
        return tree.like() == Compatibility.UMN
                && link.isNamedPath()
                && !removed.contains(link.amends().get());
    }

    /** As Gophernicus has it. The sort is stable, and the names are in order already. */
    private static Comparator<Row> foldersFirst() {
        return Comparator.comparing(row -> !row.item().selector().endsWith("/"));
    }

    /** As the UMN server has it. */
    private static Comparator<Row> byNumberAndTitle() {
        return Comparator.comparingInt(Row::rank).thenComparingInt(Row::number).thenComparing(row -> row.item()
                .label());
    }

    private Optional<Row> row(String name) throws IOException {
        if (hidden.contains(name) || folder.isNeverListed(name)) {
            return Optional.empty();
        }
        Node node = tree.child(folder.node(), name).filter(tree::isServed).orElse(null);
        if (node == null) {
            return Optional.empty();
        }
        FolderEntry entry = FolderEntry.of(folder, node);
        if (entry.role() == NodeRole.SOURCE) {
            return Optional.empty();
        }
        Item item = entry.item();
        if (node.isFolder()) {
            item = item.withLabel(new Folder(tree, node).tag().orElse(item.label()));
        } else if (!types.isEmpty()) {
            item = item.withType(types.getOrDefault(FileName.of(name).extension(), item.type()));
        }
        if (tree.like() == Compatibility.UMN) {
            item = item.withSummary(folder.abstractOf(node));
        }
        boolean inlined = !node.isFolder() && tree.like().readsGophernicusFiles() && name.endsWith(".gophermap");
        return Optional.of(new Row(item, 0, inlined ? Optional.of(node) : Optional.empty()));
    }
}
