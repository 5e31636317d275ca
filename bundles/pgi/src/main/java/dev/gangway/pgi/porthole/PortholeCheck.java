package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.UrlPath;
import dev.gangway.internal.process.ProgramFiles;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.settings.PageRoute;
import dev.gangway.pgi.settings.PortholeSettings;
import dev.gangway.pgi.wire.Position;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the problems that {@code gangway check} reports for portholes, without running any of them. */
final class PortholeCheck {
    private final Settings settings;
    private final Map<Key, Porthole> portholes;
    private final Function<Producer, Optional<String>> obstacleToWarming;
    private final Set<Key> boundNames = new HashSet<>();
    /** The arguments of the first include of each name, in the template that is being checked. */
    private final Map<Key, List<Position.Argument>> firstArguments = new HashMap<>();

    private final List<Problem> problems = new ArrayList<>();

    PortholeCheck(
            Settings settings, Map<Key, Porthole> portholes, Function<Producer, Optional<String>> obstacleToWarming) {
        this.obstacleToWarming = obstacleToWarming;
        this.settings = settings;
        this.portholes = portholes;
    }

    List<Problem> problems() {
        for (Route route : settings.routes()) {
            if (route.kind().equals(PageRoute.KEY)) {
                PageRoute page = PageRoute.read(route.table());
                boundNames.addAll(page.names().keySet());
                HeadSlotCheck.problem(page, portholes).ifPresent(problems::add);
                Stream.of(List.of(page.root()), page.names().values(), page.front())
                        .flatMap(Collection::stream)
                        .distinct()
                        .forEach(key -> expect(key, route.table().place()));
            }
        }
        PortholeSettings.of(settings).forEach(this::checkTable);
        portholes.values().forEach(this::checkPorthole);
        problems.addAll(PortholeGuardCheck.problems(settings, portholes));
        return problems.stream().distinct().toList();
    }

    private void checkTable(Key key, PortholeSettings table) {
        if (!portholes.containsKey(key)) {
            problems.add(Problem.warning(
                    table.place(), "there is no porthole " + key, "give it a program, or add it to portholes/"));
        }
        for (Key name : table.pipes()) {
            Porthole pipe = expect(name, table.place());
            if (pipe != null && (pipe.producer().runsOnceAPage() || pipe.producer() instanceof Template)) {
                problems.add(Problem.error(
                        table.place(),
                        name + " is a " + pipe.producer().kind() + " porthole, which cannot be a pipe",
                        "use nonpersist, normal or wide mode"));
            }
        }
    }

    private void checkPorthole(Porthole porthole) {
        PortholeDefinition.Source source = porthole.definition().source();
        obstacleToWarming
                .apply(porthole.producer())
                .ifPresent(why -> problems.add(Problem.warning(new Place(source.name(), 0), why)));
        if (porthole.producer() instanceof BrokenPorthole broken) {
            if (broken.problem().isError()) {
                problems.add(broken.problem());
            }
        } else if (porthole.producer() instanceof Template template) {
            firstArguments.clear();
            checkIncludes(source.name(), template.output().markup().parts());
        } else if (source instanceof PortholeDefinition.File file
                && file.interpreter().isEmpty()) {
            ProgramFiles.obstacle(file.path())
                    .ifPresent(why -> problems.add(Problem.error(new Place(file.name(), 0), why)));
        }
    }

    private void checkIncludes(String file, List<Markup.Part> parts) {
        for (Markup.Part part : parts) {
            if (part instanceof Include include) {
                checkInclude(include, new Place(file, include.line()));
                checkIncludes(file, include.fallback());
            }
        }
    }

    private void checkInclude(Include include, Place place) {
        if (include.mistake().isPresent()) {
            problems.add(Problem.error(place, include.mistake().get()));
        } else if (Position.source(include.arguments()).isPresent()) {
            checkSource(Position.source(include.arguments()).get(), place);
        } else if (!boundNames.contains(include.name())) {
            if (include.fallback().isEmpty() || portholes.containsKey(include.name())) {
                expect(include.name(), place);
            } else {
                problems.add(Problem.warning(
                        place,
                        "there is no porthole " + include.name() + ", so the fallback shows",
                        "add it, or correct the name"));
            }
        }
        checkRepeat(include, place);
        if (!include.closed()) {
            problems.add(Problem.warning(place, "this include has no end tag", "end it with /> or </pgi-include>"));
        }
    }

    /**
     * Warns of a {@code pgi-src} that no route takes. The host is not known here, so a path is accepted if any host has
     * a route for it.
     */
    private void checkSource(String url, Place place) {
        String path = Percent.decode(url.replaceFirst("(?s)[?#].*", ""));
        if (path.startsWith("/")
                && !path.startsWith("//")
                && settings.routes().stream()
                        .flatMap(route -> route.hosts().stream())
                        .distinct()
                        .allMatch(host -> settings.routes()
                                .find(host.replace("*", "any"), UrlPath.resolve(path))
                                .isEmpty())) {
            problems.add(Problem.warning(
                    place,
                    "no route takes " + Octets.text(path) + ", so the fallback shows",
                    "add one, or correct pgi-src"));
        }
    }

    private void checkRepeat(Include include, Place place) {
        Porthole porthole = portholes.get(include.name());
        List<Position.Argument> first = firstArguments.putIfAbsent(include.name(), include.arguments());
        if (porthole != null
                && porthole.producer().runsOnceAPage()
                && !porthole.settings().eachInclude()
                && first != null
                && !first.equals(include.arguments())) {
            problems.add(Problem.warning(
                    place,
                    include.name()
                            + " runs once a page, so this include gets the output of the first, whatever its arguments",
                    "set each-include = true for it"));
        }
    }

    private @Nullable Porthole expect(Key key, Place place) {
        Porthole porthole = portholes.get(key);
        if (porthole == null) {
            problems.add(
                    Problem.error(place, "there is no porthole " + key, "add it to portholes/, or correct the name"));
        } else if (porthole.producer() instanceof BrokenPorthole broken) {
            problems.add(Problem.error(
                    broken.problem().place(),
                    broken.problem().cause(),
                    broken.problem().remedy()));
        }
        return porthole;
    }
}
