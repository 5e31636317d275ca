package dev.gangway.gopher.hole;

import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.maps.LinkRecord;
import dev.gangway.gopher.maps.TextLines;
import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.model.Attributes;
import dev.gangway.gopher.model.ControlCharacters;
import dev.gangway.gopher.settings.Compatibility;
import dev.gangway.gopher.text.Utf8;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A folder, with the files in it that speak of its other files: its map, its link files and the sidecars. */
public final class Folder {
    public static final String ASK = ".ask";

    /** Each sidecar's extension, and the attribute block that it becomes. */
    static final Map<String, String> SIDECARS =
            Map.of(ASK, "ASK", ".abstract", Attributes.ABSTRACT, ".keywords", "KEYWORDS", ".3d", "3D");

    static final String TAG = "gophertag";
    private static final List<String> LINK_FILES = List.of(".Links", ".links", ".names", ".Names");

    /** A larger dot file is some program's data. */
    private static final int LARGEST_UNNAMED_LINK_FILE = 1 << 20;

    private final FileTree tree;
    private final Node node;

    /** Its names by their stems, once they have been read. From then on a missing sidecar costs no system call. */
    private @Nullable Map<String, List<String>> stems;

    private final Set<String> names = new TreeSet<>();
    private final Set<String> sidecarKinds = new HashSet<>();

    public Folder(FileTree tree, Node node) {
        this.tree = tree;
        this.node = node;
    }

    public Node node() {
        return node;
    }

    Compatibility like() {
        return tree.like();
    }

    /** A file's name as a menu shows it. */
    String label(String name) {
        return ControlCharacters.mask(Utf8.repair(name, tree.settings().legacyCharset()));
    }

    /** The map or the program that stands for the folder. It may not be public. */
    Optional<Node> index() {
        return like().indexes().stream()
                .flatMap(name -> tree.entry(node, name).stream())
                .filter(index -> !index.isFolder())
                .findFirst();
    }

    /** The name of the link that would be its index, if it could be followed. */
    Optional<String> strayIndex() {
        return like().indexes().stream()
                .filter(name -> tree.entry(node, name).isEmpty()
                        && Files.isSymbolicLink(node.file().resolve(name)))
                .findFirst();
    }

    /** The first line of its {@code gophertag}. */
    Optional<String> tag() throws IOException {
        Optional<Node> tag = like().readsGophernicusFiles() ? tree.file(node, TAG) : Optional.empty();
        return lines(tag).stream().findFirst().filter(line -> !line.isBlank());
    }

    /** All its names, in order. */
    Set<String> names() throws IOException {
        stems();
        return names;
    }

    /** The names that have this stem, in order. */
    List<String> withStem(String stem) throws IOException {
        return stems().getOrDefault(stem, List.of());
    }

    private Map<String, List<String>> stems() throws IOException {
        if (stems == null) {
            names.addAll(node.isPublic() ? tree.names(node) : List.of());
            names.stream().map(Folder::suffix).filter(SIDECARS::containsKey).forEach(sidecarKinds::add);
            stems = names.stream()
                    .collect(Collectors.groupingBy(name -> FileName.of(name).stem()));
        }
        return stems;
    }

    /** Whether a name is that of a sidecar of something that is here. */
    public boolean isSidecar(String name) throws IOException {
        int dot = name.lastIndexOf('.');
        if (dot < 1 || !SIDECARS.containsKey(name.substring(dot))) {
            return false;
        }
        String owner = name.substring(0, dot);
        return names().contains(owner)
                || withStem(owner).stream().anyMatch(other -> !SIDECARS.containsKey(suffix(other)));
    }

    /** Whether listings leave a name out, whatever the folder's map says. */
    boolean isNeverListed(String name) throws IOException {
        return name.equals("gophermap")
                || name.equals(TAG)
                || (like().readsUmnFiles() && isSidecar(name))
                || (like() == Compatibility.UMN && UmnNames.isUnlisted(name));
    }

    private static String suffix(String name) {
        return name.substring(Math.max(0, name.lastIndexOf('.')));
    }

    /**
     * A sidecar of one of the folder's nodes. It is named after the whole name, or after the stem so as to serve all the
     * views; a folder's abstract may also lie within it. A form by the stem belongs to a program alone.
     */
    Optional<Node> sidecar(Node of, String extension) {
        boolean form = extension.equals(ASK);
        boolean noneBeside = of.path().isEmpty() || (!names.isEmpty() && !sidecarKinds.contains(extension));
        return (noneBeside ? Optional.<Node>empty() : named(of.name() + extension))
                .or(() -> noneBeside || of.isFolder() || (form && !of.isExecutable())
                        ? Optional.empty()
                        : named(FileName.of(of.name()).stem() + extension))
                .or(() -> of.isFolder() && !form ? tree.file(of, extension) : Optional.empty());
    }

    private Optional<Node> named(String name) {
        return names.isEmpty() || names.contains(name) ? tree.file(node, name) : Optional.empty();
    }

    Optional<AskForm> form(Node of) throws IOException {
        Optional<Node> questions = sidecar(of, ASK);
        return questions.isEmpty() ? Optional.empty() : Optional.of(AskForm.parse(lines(questions)));
    }

    List<String> abstractOf(Node of) throws IOException {
        return lines(sidecar(of, ".abstract"));
    }

    /** Whether a file of this name is read for links. */
    public static boolean isLinkFile(String name, Compatibility like) {
        return like == Compatibility.UMN
                ? UmnNames.isLinkFile(name)
                : like.readsUmnFiles() && LINK_FILES.contains(name);
    }

    List<Node> linkFiles() throws IOException {
        return (like() == Compatibility.UMN ? names() : LINK_FILES)
                .stream()
                        .filter(name -> isLinkFile(name, like()))
                        .flatMap(name -> tree.file(node, name).stream())
                        .filter(file -> LINK_FILES.contains(file.name())
                                || file.attributes().size() <= LARGEST_UNNAMED_LINK_FILE)
                        .toList();
    }

    /** The records of its link files, and those of {@code .cap} as if they had been written there. */
    List<LinkRecord> links() throws IOException {
        List<LinkRecord> records = new ArrayList<>();
        Optional<Node> caps =
                tree.entry(node, ".cap").filter(cap -> like().readsUmnFiles() && cap.isFolder() && cap.isPublic());
        for (String name : caps.isPresent() ? tree.names(caps.get()) : List.<String>of()) {
            Optional<Node> file = tree.file(caps.orElseThrow(), name);
            for (LinkRecord cap : file.isPresent() ? records(file.get()) : List.<LinkRecord>of()) {
                Map<String, String> values = new HashMap<>(cap.values());
                values.put("path", "./" + name);
                records.add(new LinkRecord(cap.line(), values));
            }
        }
        for (Node file : linkFiles()) {
            records.addAll(records(file));
        }
        return records;
    }

    private List<LinkRecord> records(Node file) throws IOException {
        return LinkRecord.parse(file.read(), tree.settings().legacyCharset());
    }

    List<String> lines(Optional<Node> file) throws IOException {
        return file.isPresent()
                ? TextLines.of(file.get().read(), tree.settings().legacyCharset())
                : List.of();
    }
}
