package dev.gangway.gopher.hole;

import dev.gangway.api.site.DaemonSettings;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.settings.Compatibility;
import dev.gangway.gopher.settings.GopherSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** One look at the gopher hole, for one piece of work. All its methods block. */
public final class Hole {

    private final FileTree tree;
    private final Settings settings;

    private final String requestId;

    private Hole(FileTree tree, Settings settings, String requestId) {
        this.requestId = requestId;
        this.tree = tree;
        this.settings = settings;
    }

    /** The hole of a site that has a {@code gopher.root}. The site's own secrets are no part of it, wherever it lies. */
    public static Hole open(Site site, Settings settings, String requestId) throws IOException {
        List<Path> secrets = new ArrayList<>(List.of(
                site.home().resolve(Settings.FILE),
                site.state(),
                settings.daemon().state(),
                DaemonSettings.usualState(site.home())));
        GopherSettings.of(settings).tls().ifPresent(tls -> secrets.add(tls.key()));
        return new Hole(new FileTree(GopherSettings.of(settings), secrets), settings, requestId);
    }

    public FileTree tree() {
        return tree;
    }

    /** That of the request which the work is done for, or nothing. */
    String requestId() {
        return requestId;
    }

    GopherSettings settings() {
        return GopherSettings.of(settings);
    }

    /** Looks a selector up, and reads what can be read ahead of a request. */
    public LookupResult find(String selector) throws IOException {
        try {
            FileTree.ResolvedPath resolved = resolve(selector);
            FolderEntry entry = entry(resolved);
            String usual = entry.node().selector();
            if ((entry.role() == NodeRole.FOLDER || entry.role() == NodeRole.MAP)
                    && !selector.equals(usual)
                    && resolve(usual).node().path().equals(entry.node().path())) {
                return LookupResult.of(new Target.Alias(usual));
            }
            return new LookupResult(
                    target(entry, resolved.rest()),
                    entry.isForm() ? entry.folder().form(entry.node()) : Optional.empty());
        } catch (RefusedRequest refused) {
            return LookupResult.of(new Target.Refused(refused));
        }
    }

    /** Why a selector would be refused, if it would. Nothing is read for it. */
    public Optional<RefusedRequest> refusalOf(String selector) throws IOException {
        try {
            entry(resolve(selector));
            return Optional.empty();
        } catch (RefusedRequest refused) {
            return Optional.of(refused);
        }
    }

    /** Starts the menu of a {@link Target.DynamicMenu}. */
    public MenuBuilder buildMenu(Node node) throws IOException {
        Optional<Node> map = node.isFolder() ? new Folder(tree, node).index() : Optional.of(node);
        return map.isEmpty()
                ? new MenuBuilder(this, node).list()
                : new MenuBuilder(this, tree.folderOf(map.get())).readMap(map.get());
    }

    /** Starts the menu of a program that has printed a map. */
    public MenuBuilder buildMenu(Target.Program program, byte[] output) {
        return new MenuBuilder(this, program.folder()).readOutput(program, output);
    }

    /** A map's item, with what the file that it leads to can add: its media type, and that it is a form. */
    public Item annotate(Item written) throws IOException {
        Item item = isOurs(written) ? written.withServer("", 0) : written;
        if (!item.isLocal()) {
            return item;
        }
        try {
            FolderEntry entry = entry(resolve(item.selector()));
            return item.withMediaType(entry.mediaType()).withMark(entry.isForm() ? Item.FORM : item.mark());
        } catch (RefusedRequest | FileSystemException notHere) {
            return item;
        }
    }

    /** The abstract of the file that a map's item leads to. */
    List<String> abstractOf(Item item) throws IOException {
        if (!item.isLocal()) {
            return List.of();
        }
        try {
            FolderEntry entry = entry(resolve(item.selector()));
            return entry.folder().abstractOf(entry.node());
        } catch (RefusedRequest | FileSystemException notHere) {
            return List.of();
        }
    }

    /** Many maps spell out their own server's name and port. */
    private boolean isOurs(Item item) {
        boolean host = item.host().isEmpty()
                || settings().host().filter(item.host()::equalsIgnoreCase).isPresent();
        boolean port = item.port() == 0
                || settings()
                        .port()
                        .map(advertised -> advertised == item.port())
                        .orElseGet(() -> listensOn(item.port()));
        return host && port && !item.isText();
    }

    private boolean listensOn(int port) {
        return settings.addresses(Listener.GOPHER).stream()
                .anyMatch(address -> address instanceof InetSocketAddress inet && inet.getPort() == port);
    }

    FileTree.ResolvedPath resolve(String selector) {
        return SelectorResolver.resolve(tree, selector);
    }

    FolderEntry entry(FileTree.ResolvedPath resolved) throws IOException {
        return entry(resolved, new Folder(tree, tree.folderOf(resolved.node())));
    }

    /** The entry that a visitor may have, in its folder. */
    FolderEntry entry(FileTree.ResolvedPath resolved, Folder folder) throws IOException {
        Node node = resolved.node();
        if (!node.isFolder() && (node.name().equals("gophermap") || node.name().equals(Folder.TAG))) {
            throw new RefusedRequest(
                    GopherError.NOT_FOUND,
                    node + ": describes its folder, and is not served itself; link to the folder");
        }
        FolderEntry entry = FolderEntry.of(folder, requireServed(node));
        if (entry.role() == NodeRole.SOURCE) {
            throw notRunnable(node);
        }
        if (entry.role() != NodeRole.PROGRAM && !resolved.rest().isEmpty()) {
            throw SelectorResolver.missing();
        }
        return entry;
    }

    private Target target(FolderEntry entry, String pathInfo) throws IOException {
        Node node = entry.node();
        return switch (entry.role()) {
            case FOLDER -> folder(node);
            case MAP -> menu(node);
            case PROGRAM ->
                new Target.Program(
                        requireServed(node),
                        entry.folder().node(),
                        pathInfo,
                        new MenuReferences(tree, node).amend(entry.item()).type() == ItemType.SEARCH,
                        NodeRole.syntax(node, tree.like()));
            case SOURCE -> throw notRunnable(node);
            case DOCUMENT -> document(entry);
        };
    }

    /** Only a map shows that a compiled program, or a script that has lost its run bit, is not there to be fetched. */
    boolean isIncludedProgram(Node node) throws IOException {
        return tree.like() == Compatibility.NONE
                && (node.isExecutable() || NodeRole.isScript(node))
                && new MenuReferences(tree, node).isIncluded();
    }

    private Target document(FolderEntry entry) throws IOException {
        Node node = entry.node();
        if (isIncludedProgram(node)) {
            throw new RefusedRequest(
                    GopherError.DENIED, node + ": is a program that a map includes, so its source is not shown");
        }
        return DocumentReader.read(node, entry.mediaType(), settings().charset());
    }

    /** A map that cannot be used is an error. A listing in its place could show what the map was there to hide. */
    private Target folder(Node node) throws IOException {
        Folder folder = new Folder(tree, node);
        Optional<Node> index = folder.index();
        if (index.isPresent()) {
            return target(FolderEntry.of(folder, requirePublic(index.get())), "");
        }
        Optional<String> link = folder.strayIndex();
        if (link.isPresent()) {
            String cause = refusalOf(node.path() + "/" + link.get())
                    .map(Throwable::getMessage)
                    .orElse(link.get());
            throw new RefusedRequest(GopherError.DENIED, "its map cannot be read: " + cause);
        }
        return menu(node);
    }

    private Target menu(Node node) throws IOException {
        MenuBuilder builder = buildMenu(node);
        return builder.advance().isEmpty() ? new Target.StaticMenu(builder.menu()) : new Target.DynamicMenu(node);
    }

    private Node requireServed(Node node) {
        if (!tree.isServed(requirePublic(node))) {
            throw new RefusedRequest(
                    GopherError.DENIED, node + ": is world-writable; to serve it, run chmod o-w on it");
        }
        return node;
    }

    private static Node requirePublic(Node node) {
        if (!node.isPublic()) {
            throw new RefusedRequest(
                    GopherError.DENIED, node + ": is not world-readable; to serve it, run chmod o+rX on it");
        }
        return node;
    }

    private static RefusedRequest notRunnable(Node node) {
        String why = node.isExecutable()
                ? "is a script, so its source is not shown; to run it, name it .cgi; to show it, run chmod a-x on it"
                : "is a program that may not be run; run chmod a+x on it";
        return new RefusedRequest(GopherError.DENIED, node + ": " + why);
    }
}
