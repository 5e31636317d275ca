package dev.gangway.gopher.hole;

import dev.gangway.api.text.Octets;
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
import java.util.TreeMap;

/** Gathers the attributes of items. It reads each folder once, however many of the items are in it. Its methods block. */
public final class AttributeCollector {
    private final Hole hole;
    private final Map<String, Folder> folders = new HashMap<>();
    private final Map<String, Map<List<String>, View>> families = new HashMap<>();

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
            item = item.withLabel(new Folder(hole.tree(), node).tag().orElse(node.name() + Octets.of(name)));
        }
        item = new MenuReferences(hole.tree(), node).amend(item);
        return of(entry.role() == NodeRole.PROGRAM ? item.withSelector(selector) : item, entry);
    }

    /** The attributes of a menu's item, if it leads to a file that is served. */
    public Optional<Attributes> of(Item item) throws IOException {
        try {
            return item.isLocal() ? Optional.of(of(item, entry(hole.resolve(item.selector())))) : Optional.empty();
        } catch (RefusedRequest | FileSystemException notHere) {
            return Optional.empty();
        }
    }

    private FolderEntry entry(FileTree.ResolvedPath resolved) throws IOException {
        Folder folder = folders.computeIfAbsent(
                resolved.node().parent(),
                path -> new Folder(hole.tree(), hole.tree().folderOf(resolved.node())));
        return hole.entry(resolved, folder);
    }

    private Attributes of(Item item, FolderEntry entry) throws IOException {
        List<View> views = entry.role() == NodeRole.DOCUMENT ? views(entry) : Attributes.viewsOf(item);
        Map<String, List<String>> blocks = new TreeMap<>();
        for (Map.Entry<String, String> sidecar : Folder.SIDECARS.entrySet()) {
            List<String> lines = Folder.lines(entry.folder().sidecar(entry.node(), sidecar.getKey()));
            if (sidecar.getKey().equals(Folder.ASK)) {
                lines = AskForm.parse(lines).questions().stream()
                        .map(AskForm.Question::toString)
                        .toList();
            }
            if (!lines.isEmpty()) {
                blocks.put(sidecar.getValue(), lines);
            }
        }
        if (!item.summary().isEmpty()) {
            blocks.put(Attributes.ABSTRACT, item.summary());
        }
        Item marked = entry.isForm() ? item.withMark(Item.FORM) : item;
        return new Attributes(
                marked, entry.node().attributes().lastModifiedTime().toInstant(), views, blocks);
    }

    /** The document itself, and then each of its siblings that a client could tell from those before it. */
    private List<View> views(FolderEntry document) throws IOException {
        Map<List<String>, View> views = new LinkedHashMap<>();
        add(document, views);
        family(document).forEach(views::putIfAbsent);
        return List.copyOf(views.values());
    }

    /** The first view of each kind among the files with a document's stem. Numbered files make families of thousands. */
    private Map<List<String>, View> family(FolderEntry document) throws IOException {
        Folder folder = document.folder();
        String stem = FileName.of(document.node().name()).stem();
        String path = document.node().parent() + "/" + stem;
        Map<List<String>, View> views = families.get(path);
        if (views == null) {
            views = new LinkedHashMap<>();
            for (String name : folder.withStem(stem)) {
                Optional<Node> sibling = folder.isSidecar(name)
                        ? Optional.empty()
                        : hole.tree().child(folder.node(), name).filter(Node::isPublic);
                if (sibling.isPresent()) {
                    add(FolderEntry.of(folder, sibling.get()), views);
                }
            }
            families.put(path, views);
        }
        return views;
    }

    private static void add(FolderEntry entry, Map<List<String>, View> views) throws IOException {
        if (entry.role() == NodeRole.DOCUMENT) {
            Node node = entry.node();
            View view = new View(
                    entry.mediaType(),
                    FileName.of(node.name()).language(),
                    node.attributes().size(),
                    node.selector());
            views.putIfAbsent(List.of(view.mediaType(), view.language()), view);
        }
    }
}
