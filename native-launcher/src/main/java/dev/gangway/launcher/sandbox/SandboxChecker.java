package dev.gangway.launcher.sandbox;

import dev.gangway.api.process.Sandbox;
import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.Site;
import dev.gangway.launcher.sandbox.KernelAbilities.Ability;
import java.io.IOException;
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
    static final String GAP_REMEDY =
            "use Linux 6.7 or later, do without those listeners or without network, or accept it with weaker = true in the sandbox";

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
        OwnListeners own = OwnListeners.of(settings, Optional.empty());
        return tables.stream()
                .flatMap(table -> Sandbox.read(table, Optional.empty()).stream()
                        .flatMap(sandbox -> Stream.concat(
                                checkKernel(sandbox, own, table.place(Sandbox.KEY)),
                                checkPaths(sandbox, own, table.place(Sandbox.KEY)))))
                .toList();
    }

    private static Stream<Problem> checkKernel(Sandbox sandbox, OwnListeners own, Place place) {
        KernelAbilities kernel;
        try {
            kernel = KernelAbilities.find();
        } catch (KernelAbilities.Unenforceable e) {
            return Stream.of(
                    Problem.error(place, Sandbox.UNENFORCEABLE + ", since " + e.getMessage() + ", or remove sandbox"));
        } catch (IOException e) {
            return Stream.of(Problem.error(
                    place,
                    "the sandbox cannot be tried (" + e.getMessage() + ")",
                    "try again when the machine has room"));
        }
        List<Problem> problems = new ArrayList<>();
        kernel.gap(sandbox, own.ports())
                .map(gap -> sandbox.weaker()
                        ? Problem.warning(
                                place,
                                "the sandbox is weaker, since " + gap,
                                "use Linux 6.7 or later to enforce all of it")
                        : Problem.error(place, Sandbox.UNENFORCEABLE + " in full, since " + gap, GAP_REMEDY))
                .ifPresent(problems::add);
        if (!kernel.has(Ability.BROKER)) {
            problems.add(
                    Problem.warning(
                            place,
                            "the daemon cannot answer system calls here, so a confined program can set no mode, reach no socket"
                                    + (kernel.has(Ability.SCOPES) ? "" : ", send no signal")
                                    + " and make no file in /tmp",
                            "let any filter on system calls pass seccomp, and run Gangway under none that has a listener of its own"));
        }
        return problems.stream();
    }

    private Stream<Problem> checkPaths(Sandbox sandbox, OwnListeners own, Place place) {
        Set<Path> withheld = SitePaths.of(site).withheld();
        Stream<Problem> within = Stream.of(sandbox.read(), sandbox.write(), sandbox.sockets())
                .flatMap(List::stream)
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
        Stream<Problem> listening = sandbox.sockets().stream()
                .filter(own::includes)
                .map(path -> Problem.error(
                        place,
                        "the sandbox names the socket " + site.display(path) + ", which is the daemon's own",
                        "remove it from sockets"));
        return Stream.of(within, around, listening).flatMap(problems -> problems);
    }

    private static Path real(Path path) {
        return SitePaths.follow(path, new HashSet<>());
    }
}
