package dev.gangway.core.files;

import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

/** Has {@code gangway check} warn of a {@code files} route that would send visitors the source of programs, and any passwords in it. */
@Component(immediate = true)
public final class SourceCheck implements Checker {
    /** Editors and package managers leave copies such as {@code a.php~} and {@code a.php.bak}. */
    private static final Pattern SOURCE =
            Pattern.compile("(?i)\\.(php\\d?|phtml|f?cgi)(~|#|\\.(bak|old|orig|save|dist|dpkg-\\w+))?$");

    /** A download area may hold millions of files, and the check must end. */
    private static final int MOST_FILES = 200_000;

    @Override
    public List<Problem> checkContent(Settings settings) {
        List<Problem> problems = new ArrayList<>();
        for (Route route : settings.routes()) {
            if (route.kind().equals(FilesRouteKind.KEY)) {
                route.description()
                        .folder()
                        .flatMap(SourceCheck::firstSource)
                        .ifPresent(
                                file -> problems.add(
                                        Problem.warning(
                                                route.table().place(FilesRouteKind.KEY),
                                                "this route sends the source of programs as it is, such as "
                                                        + route.table().display(file),
                                                "serve the folder by the static key of a cgi route, or of a back end that has a root")));
            }
        }
        return problems;
    }

    /** A program that the route would serve. Folders are searched level by level, so that a deep one does not hide the rest. */
    private static Optional<Path> firstSource(Path top) {
        Deque<Path> pending = new ArrayDeque<>(List.of(top));
        int room = MOST_FILES;
        while (!pending.isEmpty()) {
            Path file = pending.removeFirst();
            if (SOURCE.matcher(String.valueOf(file.getFileName())).find() && Files.isRegularFile(file)) {
                return Optional.of(file);
            } else if (Files.isDirectory(file) && (file.equals(top) || !Files.isSymbolicLink(file))) {
                List<Path> entries = served(file, room);
                room -= entries.size();
                pending.addAll(entries);
            }
        }
        return Optional.empty();
    }

    private static List<Path> served(Path folder, int most) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry ->
                            !String.valueOf(entry.getFileName()).startsWith(".") || entry.endsWith(".well-known"))
                    .limit(most)
                    .sorted()
                    .toList();
        } catch (IOException | UncheckedIOException unreadable) {
            return List.of();
        }
    }
}
