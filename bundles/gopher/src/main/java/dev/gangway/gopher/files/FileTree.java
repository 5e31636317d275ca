package dev.gangway.gopher.files;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.settings.Compatibility;
import dev.gangway.gopher.settings.GopherSettings;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files of the hole. Every {@link Node} is made here, one name at a time, so none lies where the settings do not let a
 * visitor go, and none is a device or a pipe. All its methods block, and one thread calls them at a time.
 */
public final class FileTree {
    private static final Logger LOG = LoggerFactory.getLogger(FileTree.class);

    private final GopherSettings settings;
    private final Node root;
    private final Optional<UserFolders> users;
    private final SymbolicLinks links;
    private final List<Path> withheld = new ArrayList<>();

    /** The {@code secrets}, and all within them, are treated as missing, by whatever links they are reached. */
    public FileTree(GopherSettings settings, List<Path> secrets) throws IOException {
        Path real = settings.root().orElseThrow().toRealPath();
        PosixFileAttributes attributes = Node.attributesOf(real);
        this.settings = settings;
        this.root = new Node("", "", real, attributes, new DocumentRoot(real, attributes.fileKey(), false, true));
        this.users = settings.users().isPresent()
                ? Optional.of(new UserFolders(settings.users().get()))
                : Optional.empty();
        this.links = new SymbolicLinks(settings.followLinks(), users);
        for (Path secret : secrets) {
            try {
                withheld.add(secret.toRealPath());
            } catch (NoSuchFileException | AccessDeniedException e) {
                LOG.debug("{} cannot be reached, so it needs no hiding", secret);
            }
        }
        withheld.removeIf(real::startsWith);
    }

    /** Where a path leads: to a node, and past a file to what is left of the path. */
    public record ResolvedPath(Node node, String rest) {}

    public GopherSettings settings() {
        return settings;
    }

    public Compatibility like() {
        return settings.like();
    }

    public Node root() {
        return root;
    }

    /** Follows a visitor's path, if there is anything of that name. Fails, with the cause, at what may not be reached. */
    public Optional<ResolvedPath> resolve(String path) {
        Node node = root;
        int at = 0;
        int followed = 0;
        while (node.isFolder() && at < path.length()) {
            int slash = path.indexOf('/', at + 1);
            int end = slash < 0 ? path.length() : slash;
            String name = path.substring(path.charAt(at) == '/' ? at + 1 : at, end);
            if (!name.isEmpty()) {
                Optional<Node> child = lookUpChild(node, name);
                if (child.isEmpty()) {
                    return Optional.empty();
                } else if (child.get().isLinkIn(node) && ++followed > SymbolicLinks.MOST_LINKS) {
                    throw notServed(
                            child.get().file(), "is reached through more than " + SymbolicLinks.MOST_LINKS + " links");
                }
                node = child.get();
            }
            at = end;
        }
        return Optional.of(new ResolvedPath(node, path.substring(at)));
    }

    /** What a visitor can name in a folder. Fails, with the cause, if it is there and may not be reached. */
    public Optional<Node> lookUpChild(Node folder, String name) {
        Optional<Node> child = lookUp(folder, name);
        if (child.isPresent() && name.startsWith(".")) {
            throw notServed(Node.pathIn(folder.file(), name), "is a dot file; to serve it, rename it");
        }
        if (child.filter(this::liesInDotFile).isPresent()) {
            throw notServed(Node.pathIn(folder.file(), name), "is a link to a dot file; to serve it, rename that");
        }
        return child;
    }

    private boolean liesInDotFile(Node node) {
        return node.realPath().contains("/.") && (node.root().isUsers() || !like().ignoresLinkTargets());
    }

    /** The same, where the cause does not matter. */
    public Optional<Node> child(Node folder, String name) {
        return unlessRefused(() -> lookUpChild(folder, name));
    }

    /** Anything in a folder, be it a dot file or not public. */
    public Optional<Node> entry(Node folder, String name) {
        return unlessRefused(() -> lookUp(folder, name));
    }

    /** A public file that the hole's author names. It may be a dot file. */
    public Optional<Node> file(Node folder, String name) {
        return entry(folder, name).filter(node -> !node.isFolder() && isServed(node));
    }

    /** Whether its permissions let visitors have it. */
    public boolean isServed(Node node) {
        return node.isPublic() && !(node.isWorldWritable() && like() == Compatibility.GOPHERNICUS);
    }

    /** The folder that a node was found in. */
    public Node folderOf(Node node) {
        return at(node.parent()).orElse(root);
    }

    /** Anything, by its path from the root. */
    public Optional<Node> at(String path) {
        Optional<Node> node = Optional.of(root);
        for (String name : path.split("/", -1)) {
            node = name.isEmpty() ? node : node.flatMap(folder -> entry(folder, name));
        }
        return node;
    }

    /** Anything, by its path on the machine, if a link in {@code folder} could lead there. No selector names it. */
    public Optional<Node> onMachine(Node folder, Path file) {
        return unlessRefused(() -> {
            Path real = links.follow(file, folder.root());
            String path = Octets.of(real);
            return Optional.of(linked(folder.path() + "/.." + path.substring(path.lastIndexOf('/')), folder, real));
        });
    }

    /** The folders that users publish, the most recently changed first. */
    public List<Node> userFolders() throws IOException {
        if (users.isEmpty() || !Files.isDirectory(users.get().homes())) {
            return List.of();
        }
        return names(users.get().homes()).stream()
                .flatMap(name -> unlessRefused(() -> userFolder("~" + name)).stream())
                .sorted(Comparator.comparing(Node::modified).reversed().thenComparing(Node::name))
                .toList();
    }

    /** The names in a folder, in no order. */
    public List<String> names(Node folder) throws IOException {
        return names(folder.file());
    }

    private static List<String> names(Path folder) throws IOException {
        List<String> names = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Iterator<Path> each = entries.iterator(); each.hasNext() && names.size() < 2 * Menu.MOST_ITEMS; ) {
                String path = Octets.of(each.next());
                names.add(path.substring(path.lastIndexOf('/') + 1));
            }
        }
        return names;
    }

    private Optional<Node> lookUp(Node folder, String name) {
        if (!folder.isFolder() || !isName(name)) {
            return Optional.empty();
        } else if (!folder.canBeEntered()) {
            throw new RefusedRequest(
                    GopherError.DENIED, folder + ": is closed to others; to serve it, run chmod o+rx on it");
        }
        Path file = Node.pathIn(folder.file(), name);
        try {
            Optional<Node> user = folder.path().isEmpty() ? userFolder(name) : Optional.empty();
            return user.isPresent() ? user : Optional.of(nodeIn(folder, name, file));
        } catch (AccessDeniedException e) {
            throw notServed(file, "cannot be looked at; let Gangway's user enter its folder");
        } catch (IOException noSuchFile) {
            return Optional.empty();
        }
    }

    private Node nodeIn(Node folder, String name, Path file) throws IOException {
        String path = folder.path() + "/" + name;
        PosixFileAttributes attributes = Node.attributesOf(file);
        return attributes.isSymbolicLink()
                ? linked(path, folder, links.follow(file, folder.root()))
                : node(path, folder.realPath() + "/" + name, file, attributes, rootOf(file, folder));
    }

    private Node linked(String path, Node folder, Path real) throws IOException {
        Path common = folder.root().folder();
        while (!real.startsWith(common)) {
            common = common.resolve("..").normalize();
        }
        String rest = Octets.of(real)
                .substring(common.getParent() == null ? 0 : Octets.of(common).length());
        String realPath = real.equals(root.file()) && !folder.root().isUsers() ? "" : "/" + rest;
        return node(path, realPath, real, Node.attributesOf(real), rootOf(real, folder));
    }

    private DocumentRoot rootOf(Path file, Node folder) throws IOException {
        return folder.root().isUsers() || users.isEmpty()
                ? folder.root()
                : users.get().rootOf(file, root.root()).orElse(root.root());
    }

    private Optional<Node> userFolder(String name) throws IOException {
        if (users.isEmpty() || !name.startsWith("~") || name.startsWith("~.") || name.length() == 1) {
            return Optional.empty();
        }
        DocumentRoot own = users.get()
                .publishedIn(Node.pathIn(users.get().homes(), name.substring(1)))
                .orElse(null);
        return own == null
                ? Optional.empty()
                : Optional.of(node("/" + name, "/" + name, own.folder(), Node.attributesOf(own.folder()), own));
    }

    private Node node(String path, String realPath, Path file, PosixFileAttributes attributes, DocumentRoot within) {
        for (Path secret : withheld) {
            if (file.startsWith(secret)) {
                throw notServed(file, "is the site's settings, state or TLS key, which are never served");
            }
        }
        if (attributes.isOther() || attributes.isSymbolicLink()) {
            throw notServed(file, "is a device, a pipe or a socket, and only files and folders are served");
        }
        return new Node(path, realPath, file, attributes, within);
    }

    private static boolean isName(String name) {
        return !name.isEmpty()
                && !name.equals(".")
                && !name.equals("..")
                && name.indexOf('/') < 0
                && name.indexOf(0) < 0;
    }

    private interface Lookup {
        Optional<Node> find() throws IOException;
    }

    private static Optional<Node> unlessRefused(Lookup lookup) {
        try {
            return lookup.find();
        } catch (RefusedRequest | IOException e) {
            LOG.debug("left out: {}", e.getMessage());
            return Optional.empty();
        }
    }

    /** The visitor is told that there is no such thing, and the log is told why. */
    static RefusedRequest notServed(Path file, String causeAndRemedy) {
        return new RefusedRequest(GopherError.NOT_FOUND, file + ": " + causeAndRemedy);
    }
}
