package dev.gangway.launcher.sandbox;

import dev.gangway.api.process.Sandbox;
import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.Site;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Refuses a site whose sandboxes cannot be enforced here, and tells of paths that a sandbox will not get as written. */
@Component(immediate = true)
public final class SandboxChecker implements Checker {
    private final Site site;

    @Activate
    public SandboxChecker(@Reference Site site) {
        this.site = site;
    }

    @Override
    public List<Problem> checkSettings(Settings settings) {
        SettingsTable top = settings.table();
        List<SettingsTable> tables = new ArrayList<>(top.tables("route", table -> table));
        tables.addAll(top.namedTables("porthole", table -> table).values());
        tables.add(top.table("cgi", table -> table));
        tables.add(top.table("gopher", table -> table));
        return tables.stream()
                .flatMap(table -> Sandbox.read(table, Optional.empty()).stream()
                        .flatMap(sandbox -> check(sandbox, table.place(Sandbox.KEY))))
                .toList();
    }

    private Stream<Problem> check(Sandbox sandbox, Place place) {
        Optional<String> obstacle = Sandboxes.obstacle();
        if (obstacle.isPresent()) {
            String[] parts = obstacle.get().split("; ", 2);
            return Stream.of(Problem.error(
                    place, Sandbox.UNENFORCEABLE + ", since " + parts[0], parts[1] + ", or remove sandbox"));
        }
        Set<Path> withheld = SitePaths.of(site).withheld();
        Stream<Problem> within = Stream.concat(sandbox.read().stream(), sandbox.write().stream())
                .filter(path -> withheld.stream().anyMatch(real(path)::startsWith))
                .map(path -> Problem.error(
                        place,
                        "the sandbox names " + site.display(path) + ", which no confined program may reach",
                        "keep its files outside state/ and deploy/"));
        Stream<Problem> around = sandbox.write().stream()
                .filter(path ->
                        withheld.stream().anyMatch(each -> each.startsWith(real(path)) && !each.equals(real(path))))
                .map(path -> Problem.warning(
                        place,
                        "the sandbox may write " + site.display(path)
                                + ", which holds the site's own files, so the program"
                                + " can change other programs, and can make no new file directly in it",
                        "give it a folder of its own"));
        return Stream.concat(within, around);
    }

    private static Path real(Path path) {
        return SitePaths.follow(path, new HashSet<>());
    }
}
