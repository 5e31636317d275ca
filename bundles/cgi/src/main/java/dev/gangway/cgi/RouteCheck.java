package dev.gangway.cgi;

import dev.gangway.api.process.Launcher;
import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.web.Script;
import dev.gangway.internal.process.Interpreters;
import dev.gangway.internal.process.ProgramFiles;
import dev.gangway.internal.web.ProgramFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** What {@code gangway check} finds in the programs of CGI routes. They are warnings: a folder may hold other things too. */
@Component(immediate = true)
public final class RouteCheck implements Checker {

    private final Site site;
    private final Launcher launcher;

    @Activate
    public RouteCheck(@Reference Site site, @Reference Launcher launcher) {
        this.launcher = launcher;
        this.site = site;
    }

    @Override
    public List<Problem> checkContent(Settings settings) {
        List<Problem> problems = new ArrayList<>();
        for (Route route : settings.routes()) {
            if (route.kind().equals(CgiRoute.KEY)) {
                CgiRoute programs = CgiRoute.read(route.table());
                check(programs.target(), programs, problems);
            }
        }
        return problems;
    }

    /** Of the links to folders, only the route's own is followed. Any other leads back into it, or is refused. */
    private void check(Path file, CgiRoute route, List<Problem> problems) {
        Place place = new Place(site.display(file), 0);
        if (Files.exists(file) && route.folder().denies(file)) {
            return;
        }
        if (Files.isRegularFile(file)) {
            Program program = new Program(
                    file,
                    Interpreters.of(file, route.programs().interpreters()),
                    "",
                    route.folder().roots());
            Optional<String> obstacle = program.interpreter().isEmpty() ? obstacle(file) : Optional.empty();
            obstacle.or(() -> obstacleToWarming(program, route))
                    .ifPresent(why -> problems.add(Problem.warning(place, why)));
        } else if (Files.isDirectory(file) && (file.equals(route.target()) || !Files.isSymbolicLink(file))) {
            if (route.programs().files().isPresent()
                    && !file.equals(route.target())
                    && ProgramFolder.isClosedByHtaccess(file)) {
                problems.add(Problem.warning(
                        place,
                        "its .htaccess denies access, but Gangway does not obey it",
                        "add the folder to the route's deny"));
                return;
            }
            try (Stream<Path> entries = Files.list(file)) {
                entries.filter(entry -> !ProgramFinder.isHidden(String.valueOf(entry.getFileName())))
                        .sorted()
                        .forEach(entry -> check(entry, route, problems));
            } catch (IOException | UncheckedIOException e) {
                problems.add(Problem.warning(place, "it cannot be listed (" + e + ")", "let Gangway's user read it"));
            }
        }
    }

    private Optional<String> obstacleToWarming(Program program, CgiRoute route) {
        ProgramLimits limits = program.limits(route.programs().limits());
        if (!Files.isExecutable(program.executable())) {
            return Optional.empty();
        }
        Script script = new Script(
                "",
                program.file(),
                List.of(),
                route.env(),
                Script.DEFAULT_TIMEOUT,
                Script.Output.HEADED,
                line -> {},
                limits);
        return launcher.obstacleToWarming(program.interpreter()
                        .map(script::through)
                        .orElse(script)
                        .withoutRequest())
                .join();
    }

    private static Optional<String> obstacle(Path file) {
        if (Files.isExecutable(file)) {
            return ProgramFiles.obstacle(file);
        }
        return ProgramFiles.looksLikeOne(file) ? Optional.of("not executable; run chmod +x on it") : Optional.empty();
    }
}
