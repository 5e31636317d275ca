package dev.gangway.gopher.hole;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files under the root. Every {@link Node} is made here, one name at a time, so none lies outside it, and none is a
 * device or a pipe. All its methods block.
 */
public final class FileTree {
    private static final Logger LOG = LoggerFactory.getLogger(FileTree.class);

    /** As in the kernel. A link to a folder above it would otherwise make paths of any depth, each dearer to look at. */
    private static final int MOST_LINKS = 40;

    private final Node root;
    private final String rootOctets;
    private final Set<String> withheld = new HashSet<>();

    /** The {@code secrets} are treated as missing, should they lie under the root, by whatever links either is named. */
    public FileTree(Path root, List<Path> secrets) throws IOException {
        Path real = root.toRealPath();
        this.root = new Node("", "", real, attributes(real));
        this.rootOctets = real.getParent() == null ? "" : Octets.of(real);
        for (Path secret : secrets) {
            try {
                within(Octets.of(secret.toRealPath())).ifPresent(withheld::add);
            } catch (NoSuchFileException | AccessDeniedException e) {
                LOG.debug("{} cannot be reached, so it needs no hiding", secret);
            }
        }
    }

    /** Where a path leads: to a node, and past a file to what is left of the path. */
    record ResolvedPath(Node node, String rest) {}

    public Node root() {
        return root;
    }

    /** Follows a visitor's path. Fails at a folder that is closed to the world. */
    Optional<ResolvedPath> resolve(String path) {
        Node node = root;
        int at = 0;
        int links = 0;
        while (node.isFolder() && at < path.length()) {
            int slash = path.indexOf('/', at + 1);
            int end = slash < 0 ? path.length() : slash;
            String name = path.substring(path.charAt(at) == '/' ? at + 1 : at, end);
            if (!name.isEmpty()) {
                if (!node.canBeEntered()) {
                    throw new RefusedRequest(
                            GopherError.DENIED, node + ": is closed to others; to serve it, run chmod o+rx on it");
                }
                Optional<Node> child = child(node, name);
                if (child.isEmpty() || (isLink(node, child.get()) && ++links > MOST_LINKS)) {
                    return Optional.empty();
                }
                node = child.get();
            }
            at = end;
        }
        return Optional.of(new ResolvedPath(node, path.substring(at)));
    }

    private static boolean isLink(Node folder, Node child) {
        return !child.realPath().equals(folder.realPath() + "/" + child.name());
    }

    /** What a visitor can name in a folder: nothing with a dot in front, be it in the name or in a link's target. */
    public Optional<Node> child(Node folder, String name) {
        return name.startsWith(".")
                ? Optional.empty()
                : entry(folder, name).filter(node -> !node.realPath().contains("/."));
    }

    /** A public file that the hole's author names by its path from the root. It may be a dot file. */
    public Optional<Node> file(String path) {
        return at(path).filter(node -> !node.isFolder() && node.isPublic());
    }

    /** The same, by its name in a folder. */
    public Optional<Node> file(Node folder, String name) {
        return entry(folder, name).filter(node -> !node.isFolder() && node.isPublic());
    }

    /** The folder that a node was found in. */
    Node folderOf(Node node) {
        return at(node.parent()).orElse(root);
    }

    /** The path from the root of a file that is named by its path on the machine. */
    Optional<String> within(String absolute) {
        return (absolute + "/").startsWith(rootOctets + "/")
                ? Optional.of(absolute.substring(rootOctets.length()))
                : Optional.empty();
    }

    /** The names in a folder, in no order. */
    public List<String> names(Node folder) throws IOException {
        List<String> names = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder.file())) {
            for (Iterator<Path> each = entries.iterator(); each.hasNext() && names.size() < 2 * Menu.MOST_ITEMS; ) {
                String path = Octets.of(each.next());
                names.add(path.substring(path.lastIndexOf('/') + 1));
            }
        }
        return names;
    }

    /** Anything in a folder, public or not. */
    public Optional<Node> entry(Node folder, String name) {
        String realPath = folder.realPath() + "/" + name;
        if (!folder.canBeEntered() || !isName(name) || withheld.contains(realPath)) {
            return Optional.empty();
        }
        String path = folder.path() + "/" + name;
        Path file = Octets.path(rootOctets + realPath);
        try {
            PosixFileAttributes attributes = attributes(file);
            if (attributes.isSymbolicLink()) {
                return within(Octets.of(file.toRealPath()))
                        .flatMap(this::at)
                        .map(target -> new Node(path, target.realPath(), target.file(), target.attributes()));
            }
            return attributes.isOther() ? Optional.empty() : Optional.of(new Node(path, realPath, file, attributes));
        } catch (IOException e) {
            LOG.debug("{} cannot be looked at: {}", file, e.toString());
            return Optional.empty();
        }
    }

    private Optional<Node> at(String path) {
        Optional<Node> node = Optional.of(root);
        for (String name : path.split("/", -1)) {
            node = name.isEmpty() ? node : node.flatMap(folder -> entry(folder, name));
        }
        return node;
    }

    private static boolean isName(String name) {
        return !name.equals(".") && !name.equals("..") && name.indexOf('/') < 0 && name.indexOf(0) < 0;
    }

    private static PosixFileAttributes attributes(Path file) throws IOException {
        return Files.readAttributes(file, PosixFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    }
}
