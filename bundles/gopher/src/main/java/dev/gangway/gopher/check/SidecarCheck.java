package dev.gangway.gopher.check;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.hole.Folder;
import dev.gangway.gopher.hole.Hole;
import dev.gangway.gopher.maps.LinkRecord;
import dev.gangway.gopher.maps.TextLines;
import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.settings.Compatibility;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Finds the mistakes in link files and forms. */
record SidecarCheck(Hole hole, FileWarnings report) {
    void checkLinkFile(Node folder, Node file) throws IOException {
        FileTree tree = hole.tree();
        boolean umn = tree.like() == Compatibility.UMN;
        for (LinkRecord link : LinkRecord.parse(file.read(), tree.settings().legacyCharset())) {
            Optional<String> name = link.amends();
            if (name.isPresent()
                    && tree.child(folder, name.get()).isEmpty()
                    && (!umn || hole.refusalOf(folder.path() + "/" + name.get()).isPresent())) {
                report.warn(link.line(), "there is no " + Octets.text(name.get()) + " here", "correct the Path");
            } else if (name.isEmpty()
                    && !link.isComplete()
                    && !(umn && link.isNamedPath())
                    && isMeantAsLink(file, link)) {
                report.warn(link.line(), "this link is left out", "give it both a Name and a Type");
            }
        }
    }

    /** Where any dot file is read, most hold something else. */
    private static boolean isMeantAsLink(Node file, LinkRecord link) {
        return Folder.isLinkFile(file.name(), Compatibility.NONE)
                || link.values().containsKey("host");
    }

    void checkForm(Node file) throws IOException {
        List<String> lines = TextLines.of(file.read(), hole.tree().settings().legacyCharset());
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
