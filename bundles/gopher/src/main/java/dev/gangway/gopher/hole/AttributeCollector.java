package dev.gangway.gopher.hole;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.maps.MapSyntax;
import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.model.Attributes;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.model.View;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Gathers the attributes of items. It reads each folder once, however many of the items are in it. Its methods block. */
public final class AttributeCollector {
    private final Hole hole;
    private final Map<String, Folder> folders = new HashMap<>();
    private final Map<String, Map<List<String>, View>> families = new HashMap<>();
    private final Map<String, Set<String>> hidden = new HashMap<>();

    public AttributeCollector(Hole hole) {
        this.hole = hole;
    }

    /** The attributes of what a selector names, under the title that its menu gives it. */
    public Attributes of(String selector) throws IOException {
        FileTree.ResolvedPath resolved = hole.resolve(selector);
        FolderEntry entry = entry(resolved);
        Node node = entry.node();
        Item item = entry.item();
        if (node.isFolder()) {
            String name = node.path().isEmpty() ? hole.settings().about().getOrDefault("Site", "/") : "";
            item = item.withLabel(new Folder(hole.tree(), node).tag().orElse(item.label() + Octets.of(name)));
        }
        item = new MenuReferences(hole.tree(), node).amend(item);
        return of(entry.role() == NodeRole.PROGRAM ? item.withSelector(selector) : item, entry);
    }

    /** The attributes of a menu's item, if it leads to a file that is served. */
    public Optional<Attributes> of(Item item) throws IOException {
        try {
            return item.isLocal() ? Optional.of(of(item, entry(resolve(item.selector())))) : Optional.empty();
        } catch (RefusedRequest | FileSystemException notHere) {
            return Optional.empty();
        }
    }

    /** Most items are in a folder that has been seen already, so the way there is not walked again. */
    private FileTree.ResolvedPath resolve(String selector) {
        int slash = selector.lastIndexOf('/');
        Folder folder = slash < 0 ? null : folders.get(selector.substring(0, slash));
        return (folder == null
                        ? Optional.<Node>empty()
                        : hole.tree().child(folder.node(), selector.substring(slash + 1)))
                .map(node -> new FileTree.ResolvedPath(node, ""))
                .orElseGet(() -> hole.resolve(selector));
    }

    private FolderEntry entry(FileTree.ResolvedPath resolved) throws IOException {
        Folder folder = folders.computeIfAbsent(
                resolved.node().parent(),
                path -> new Folder(hole.tree(), hole.tree().folderOf(resolved.node())));
        return hole.entry(resolved, folder);
    }

    private Attributes of(Item item, FolderEntry entry) throws IOException {
        List<View> views = entry.role() == NodeRole.DOCUMENT ? views(item, entry) : Attributes.viewsOf(item);
        Map<String, Attributes.Block> blocks = new TreeMap<>();
        for (Map.Entry<String, String> sidecar : Folder.SIDECARS.entrySet()) {
            Optional<Node> file = entry.folder().sidecar(entry.node(), sidecar.getKey());
            if (file.isPresent()) {
                List<String> lines = entry.folder().lines(file);
                blocks.put(
                        sidecar.getValue(),
                        sidecar.getKey().equals(Folder.ASK) ? questions(lines) : block(lines, file.get()));
            }
        }
        if (!item.summary().isEmpty() && !item.summary().equals(entry.folder().abstractOf(entry.node()))) {
            blocks.put(Attributes.ABSTRACT, Attributes.Block.of(item.summary()));
        }
        Item marked = entry.isForm() ? item.withMark(Item.FORM) : item;
        return new Attributes(
                marked, Optional.of(entry.node().modified()), views, blocks.isEmpty() ? Map.of() : blocks);
    }

    private static Attributes.Block questions(List<String> lines) {
        return Attributes.Block.of(AskForm.parse(lines).questions().stream()
                .map(AskForm.Question::toString)
                .toList());
    }

    /** A first line that is a map's link, to something that is there or is on another server, gives the value by reference. */
    private Attributes.Block block(List<String> lines, Node sidecar) throws IOException {
        if (!lines.isEmpty() && MapSyntax.BUCKTOOTH.parse(lines.get(0)) instanceof MapLine.Show show) {
            Item item = hole.annotate(show.item().under(sidecar.parent()));
            boolean remote = !item.isText() && !item.host().isEmpty() && item.port() != 0;
            if (remote || (item.isLocal() && hole.refusalOf(item.selector()).isEmpty())) {
                return new Attributes.Block(Optional.of(item), lines.subList(1, lines.size()));
            }
        }
        return Attributes.Block.of(lines);
    }

    /** The document itself, and then each of its siblings that a client could tell from those before it. */
    private List<View> views(Item item, FolderEntry document) throws IOException {
        FileName name = FileName.of(document.node().name());
        String mediaType = item.mediaType().isEmpty() ? document.mediaType() : item.mediaType();
        View own = new View(
                mediaType,
                name.language(),
                document.node().attributes().size(),
                document.node().selector());
        if (document.folder().withStem(name.stem()).size() < 2) {
            return List.of(own);
        }
        Map<List<String>, View> views = new LinkedHashMap<>();
        views.put(List.of(own.mediaType(), own.language()), own);
        family(document).forEach(views::putIfAbsent);
        return List.copyOf(views.values());
    }

    /** The first view of each kind among the files with a document's stem that are not hidden. Numbered files make families of thousands. */
    private Map<List<String>, View> family(FolderEntry document) throws IOException {
        Folder folder = document.folder();
        String stem = FileName.of(document.node().name()).stem();
        String path = document.node().parent() + "/" + stem;
        Map<List<String>, View> views = families.get(path);
        if (views == null) {
            views = new LinkedHashMap<>();
            for (String name : folder.withStem(stem)) {
                Optional<Node> sibling = folder.isSidecar(name)
                                || folder.isNeverListed(name)
                                || hiddenIn(folder).contains(name)
                        ? Optional.empty()
                        : hole.tree().child(folder.node(), name).filter(hole.tree()::isServed);
                if (sibling.isPresent()) {
                    add(FolderEntry.of(folder, sibling.get()), views);
                }
            }
            families.put(path, views);
        }
        return views;
    }

    private Set<String> hiddenIn(Folder folder) throws IOException {
        Set<String> names = hidden.get(folder.node().path());
        if (names == null) {
            names = HiddenNames.of(hole.tree(), folder);
            hidden.put(folder.node().path(), names);
        }
        return names;
    }

    private void add(FolderEntry entry, Map<List<String>, View> views) throws IOException {
        if (entry.role() == NodeRole.DOCUMENT) {
            Node node = entry.node();
            View view = new View(
                    entry.mediaType(),
                    FileName.of(node.name()).language(),
                    node.attributes().size(),
                    node.selector());
            List<String> kind = List.of(view.mediaType(), view.language());
            if (!views.containsKey(kind) && !hole.isIncludedProgram(node)) {
                views.put(kind, view);
            }
        }
    }
}
