package dev.gangway.gopher.check;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.hole.Folder;
import dev.gangway.gopher.hole.Hole;
import dev.gangway.gopher.hole.MapInclude;
import dev.gangway.gopher.hole.NodeRole;
import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.settings.Compatibility;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.internal.process.ProgramFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Walks the hole, and reports what would not be served as its author meant. */
final class HoleCheck {
    private final Hole hole;
    private final FileTree tree;
    private final Settings settings;
    private final Site site;
    private final List<Problem> problems = new ArrayList<>();
    private final CompatibilityAdvice advice = new CompatibilityAdvice();
    private final Set<Path> walked = new HashSet<>();

    /** The scripts that no selector runs, and the programs that maps include, by where they lie. */
    private final Map<Path, FileWarnings> scripts = new LinkedHashMap<>();

    private final Set<Path> included = new HashSet<>();

    private HoleCheck(Site site, Settings settings) throws IOException {
        this.hole = Hole.open(site, settings, "");
        this.tree = hole.tree();
        this.settings = settings;
        this.site = site;
    }

    static List<Problem> of(Site site, Settings settings) {
        Path root = GopherSettings.of(settings).root().orElseThrow();
        try {
            HoleCheck check = new HoleCheck(site, settings);
            check.walk(check.tree.root(), root);
            for (Node user : check.tree.userFolders()) {
                check.checkUser(user);
            }
            check.checkScripts();
            check.advice.advice().ifPresent(check.problems::add);
            return check.problems;
        } catch (IOException e) {
            return List.of(Problem.error(
                    new Place(site.display(root), 0), "cannot be read (" + e + ")", "let Gangway's user read it"));
        }
    }

    private void checkUser(Node user) {
        FileWarnings report = new FileWarnings(site.display(user.file()), problems);
        try {
            check(tree.root(), user, user.file(), report);
        } catch (IOException e) {
            report.warn(0, "cannot be read (" + e.getMessage() + ")", "let Gangway's user read it");
        }
    }

    /** Files are reported under {@code named}, the way to the folder that the operator knows. */
    private void walk(Node folder, Path named) throws IOException {
        if (!walked.add(folder.file())) {
            return;
        }
        for (String name : new TreeSet<>(tree.names(folder))) {
            Path file = Node.pathIn(named, name);
            FileWarnings report = new FileWarnings(site.display(file), problems);
            try {
                if (tree.like() == Compatibility.NONE) {
                    new CompatibilityCheck(tree, advice).check(folder, name, report.file());
                }
                Optional<Node> node = find(folder, name, report);
                if (node.isPresent()) {
                    check(folder, node.get(), file, report);
                }
            } catch (IOException | RefusedRequest e) {
                report.warn(0, "cannot be read (" + e.getMessage() + ")", "let Gangway's user read it, or remove it");
            }
        }
    }

    private Optional<Node> find(Node folder, String name, FileWarnings report) {
        if (name.startsWith(".")) {
            return Folder.isLinkFile(name, tree.like())
                    ? tree.entry(folder, name).filter(node -> !node.isFolder())
                    : Optional.empty();
        }
        try {
            return tree.lookUpChild(folder, name);
        } catch (RefusedRequest refused) {
            Path file = Node.pathIn(folder.file(), name);
            if (Files.isSymbolicLink(file)) {
                report.warn(0, String.valueOf(refused.getMessage()).replace(file + ": ", ""));
            }
            return Optional.empty();
        }
    }

    private void check(Node folder, Node node, Path named, FileWarnings report) throws IOException {
        if (!node.isPublic()) {
            report.warn(0, "is not world-readable, so it is not served", "if it should be, run chmod o+rX on it");
            return;
        }
        NodeRole role = NodeRole.of(node, false, tree.like());
        checkWritable(node, role, report);
        if (node.name().startsWith(".")) {
            new SidecarCheck(hole, report).checkLinkFile(folder, node);
        } else if (node.name().endsWith(Folder.ASK) && !node.isFolder()) {
            new SidecarCheck(hole, report).checkForm(node);
        } else {
            switch (role) {
                case FOLDER -> {
                    // What a link leads to within the root is checked where it lies.
                    if (!node.isLinkIn(folder)
                            || !node.file().startsWith(tree.root().file())) {
                        walk(node, named);
                    }
                }
                case MAP -> checkMap(folder, node, report);
                case PROGRAM -> checkProgram(node, report);
                case SOURCE -> {
                    if (node.isExecutable()) {
                        hole.refusalOf(node.selector()).ifPresent(refused -> scripts.put(node.file(), report));
                    } else if (NodeRole.isScript(node)) {
                        report.warn(0, "is a program that may not be run", "run chmod a+x on it");
                    }
                }
                case DOCUMENT -> {
                    if (MediaTypes.ofName(node.name())
                            .orElse(ItemType.PLAIN_TEXT)
                            .equals(ItemType.PLAIN_TEXT)) {
                        new EncodingCheck(tree).check(node, report);
                    }
                }
            }
        }
    }

    /** Gophernicus's users keep data private by making it world-writable, so under its rules only a program is a mistake. */
    private void checkWritable(Node node, NodeRole role, FileWarnings report) {
        if (node.isWorldWritable() && tree.isServed(node)) {
            report.warn(
                    0,
                    "is world-writable, and is " + (role == NodeRole.PROGRAM ? "run" : "served")
                            + " although Gophernicus would refuse it",
                    "run chmod o-w on it; if it is private, run chmod o-r on it, or set gopher.like = \"gophernicus\"");
        } else if (node.isWorldWritable() && role == NodeRole.PROGRAM) {
            report.warn(0, "is a world-writable program, so it is not run", "run chmod o-w on it");
        }
    }

    private void checkMap(Node folder, Node map, FileWarnings report) throws IOException {
        new EncodingCheck(tree).check(map, report);
        new MapCheck(hole, settings, folder, report).check(map);
        for (MapLine line : NodeRole.linesOfMap(map, tree.settings())) {
            if (line instanceof MapLine.Include include) {
                MapInclude.command(tree, folder, include.target())
                        .or(() -> MapInclude.file(tree, folder, include.target()))
                        .ifPresent(program -> included.add(program.file()));
            }
        }
    }

    private void checkScripts() {
        scripts.keySet().removeAll(included);
        for (FileWarnings report : scripts.values()) {
            report.warn(
                    0,
                    "is an executable script, so it is neither listed nor shown",
                    "if it is a download, run chmod a-x on it; to let visitors run it, name it .cgi");
        }
    }

    private void checkProgram(Node program, FileWarnings report) throws IOException {
        if (program.root().isUsers()
                && tree.settings().programLimits().sandbox().isEmpty()) {
            report.warn(0, "is a user's program, and those run only in a sandbox", "set gopher.sandbox");
        }
        boolean plainMap = NodeRole.syntax(program, tree.like()).isPresent() && !NodeRole.isScript(program);
        ProgramFiles.obstacle(program.file())
                .ifPresent(
                        why -> report.warn(1, plainMap ? why + ", or if it is a plain map run chmod a-x on it" : why));
    }
}
