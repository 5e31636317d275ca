package dev.gangway.gopher.check;

import dev.gangway.api.process.ProgramFiles;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.gopher.hole.Folder;
import dev.gangway.gopher.hole.Hole;
import dev.gangway.gopher.hole.MapInclude;
import dev.gangway.gopher.hole.Node;
import dev.gangway.gopher.hole.NodeRole;
import dev.gangway.gopher.maps.LinkRecord;
import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.maps.TextLines;
import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.settings.GopherSettings;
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
import java.util.function.Function;

/** Walks the hole, and reports what would not be served as its author meant. */
final class HoleCheck {
    private final Hole hole;
    private final Settings settings;
    private final Function<Path, String> display;
    private final List<Problem> problems = new ArrayList<>();

    /** The scripts that no selector runs, and the programs that maps include, by where they lie. */
    private final Map<Path, FileWarnings> scripts = new LinkedHashMap<>();

    private final Set<Path> included = new HashSet<>();

    private HoleCheck(Hole hole, Settings settings, Function<Path, String> display) {
        this.hole = hole;
        this.settings = settings;
        this.display = display;
    }

    /** The problems, with each file named as {@code display} has it. */
    static List<Problem> of(Path home, Settings settings, Function<Path, String> display) {
        try {
            HoleCheck check = new HoleCheck(Hole.open(home, settings), settings, display);
            check.walk(check.hole.tree().root());
            check.checkScripts();
            return check.problems;
        } catch (IOException e) {
            Place root =
                    new Place(display.apply(GopherSettings.of(settings).root().orElseThrow()), 0);
            return List.of(Problem.error(root, "cannot be read (" + e + ")", "let Gangway's user read it"));
        }
    }

    private void walk(Node folder) throws IOException {
        for (String name : new TreeSet<>(hole.tree().names(folder))) {
            boolean linkFile = Folder.LINK_FILES.contains(name);
            if (name.startsWith(".") && !linkFile) {
                continue;
            }
            Path file = Octets.path(
                    Octets.of(GopherSettings.of(settings).root().orElseThrow()) + folder.path() + "/" + name);
            FileWarnings report = new FileWarnings(display.apply(file), problems);
            Optional<Node> node =
                    linkFile ? hole.tree().entry(folder, name) : hole.tree().child(folder, name);
            try {
                if (node.isPresent()) {
                    check(folder, node.get(), report);
                } else if (Files.isSymbolicLink(file)) {
                    report.warn(0, "is a link to nothing that is served", "point it at a public file within the root");
                }
            } catch (IOException | RefusedRequest e) {
                report.warn(0, "cannot be read (" + e.getMessage() + ")", "let Gangway's user read it, or remove it");
            }
        }
    }

    private void check(Node folder, Node node, FileWarnings report) throws IOException {
        if (!node.isPublic()) {
            report.warn(0, "is not world-readable, so it is not served", "if it should be, run chmod o+rX on it");
        } else if (Folder.LINK_FILES.contains(node.name())) {
            checkLinkFile(folder, node, report);
        } else if (node.name().endsWith(Folder.ASK) && !node.isFolder()) {
            checkForm(node, report);
        } else {
            switch (NodeRole.of(node, false)) {
                case FOLDER -> {
                    // What a link leads to is checked where it lies.
                    if (node.path().equals(node.realPath())) {
                        walk(node);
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
                case DOCUMENT -> {}
            }
        }
    }

    private void checkMap(Node folder, Node map, FileWarnings report) throws IOException {
        new MapCheck(hole, settings, folder, report).check(map);
        for (MapLine line : NodeRole.syntax(map).orElseThrow().parse(map.read())) {
            if (line instanceof MapLine.Include include
                    && MapInclude.of(hole.tree(), folder, include.target(), false) instanceof MapInclude.Program run) {
                included.add(run.program().file());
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

    private static void checkProgram(Node program, FileWarnings report) throws IOException {
        boolean plainMap = NodeRole.syntax(program).isPresent() && !NodeRole.isScript(program);
        ProgramFiles.obstacle(program.file())
                .ifPresent(
                        why -> report.warn(1, plainMap ? why + ", or if it is a plain map run chmod a-x on it" : why));
    }

    private void checkLinkFile(Node folder, Node file, FileWarnings report) throws IOException {
        for (LinkRecord link : LinkRecord.parse(file.read())) {
            Optional<String> name = link.amends();
            if (name.isPresent() && hole.tree().child(folder, name.get()).isEmpty()) {
                report.warn(link.line(), "there is no " + Octets.text(name.get()) + " here", "correct the Path");
            } else if (name.isEmpty() && !link.isComplete()) {
                report.warn(link.line(), "this link is left out", "give it both a Name and a Type");
            }
        }
    }

    private static void checkForm(Node file, FileWarnings report) throws IOException {
        List<String> lines = TextLines.of(file.read());
        for (int i = 0; i < lines.size(); i++) {
            AskForm.Question question = AskForm.Question.parse(lines.get(i)).orElse(null);
            if (question == null && !lines.get(i).isBlank()) {
                report.warn(
                        i + 1,
                        "this is no question, so it is left out",
                        "start it with Ask:, AskP:, AskL:, AskF:, Choose:, ChooseF:, Select: or Note:");
            } else if (question != null
                    && question.kind() == AskForm.Kind.CHOOSE
                    && question.choices().isEmpty()) {
                report.warn(i + 1, "there is nothing to choose from", "put a tab before each choice");
            } else if (lines.get(i).length() > 250) {
                report.warn(i + 1, "the UMN client cannot read a question this long", "keep it to 250 bytes");
            }
        }
    }
}
