package dev.gangway.backend;

import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.backend.settings.BackendSettings;
import dev.gangway.internal.web.ProgramFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

/** Warns, for {@code gangway check}, of the folders that a back end's {@code static} publishes though Apache would keep them closed. */
@Component(immediate = true)
public final class RootCheck implements Checker {
    @Override
    public List<Problem> checkContent(Settings settings) {
        List<Problem> problems = new ArrayList<>();
        BackendSettings.tables(settings.table()).forEach((name, table) -> BackendSettings.read(table)
                .scripts()
                .filter(scripts -> scripts.files().isPresent() && Files.isDirectory(scripts.root()))
                .ifPresent(scripts -> checkWithin(scripts.root(), scripts.folder(), table, problems)));
        return problems;
    }

    private static void checkWithin(Path folder, ProgramFolder root, SettingsTable table, List<Problem> problems) {
        try (Stream<Path> entries = Files.list(folder)) {
            for (Path entry :
                    entries.filter(each -> isPublished(each, root)).sorted().toList()) {
                if (ProgramFolder.isClosedByHtaccess(entry)) {
                    problems.add(Problem.warning(
                            new Place(table.display(entry), 0),
                            "its .htaccess denies access, but Gangway does not obey it",
                            "add the folder to " + table.fullName("deny")));
                } else {
                    checkWithin(entry, root, table, problems);
                }
            }
        } catch (IOException | UncheckedIOException e) {
            problems.add(Problem.warning(
                    new Place(table.display(folder), 0),
                    "it cannot be listed (" + e + ")",
                    "let Gangway's user read it"));
        }
    }

    private static boolean isPublished(Path entry, ProgramFolder root) {
        return Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)
                && !String.valueOf(entry.getFileName()).startsWith(".")
                && !root.denies(entry);
    }
}
