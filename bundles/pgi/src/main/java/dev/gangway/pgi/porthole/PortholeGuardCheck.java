package dev.gangway.pgi.porthole;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Key;
import dev.gangway.internal.web.RouteGuard;
import dev.gangway.pgi.guard.RouteGuardCheck;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.settings.PageRoute;
import dev.gangway.pgi.settings.PortholeSettings;
import dev.gangway.pgi.wire.Position;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Finds the portholes that look guarded and are not. It reads their files, and runs none. */
final class PortholeGuardCheck {
    private static final Pattern TESTS_VISITOR =
            Pattern.compile("(?i)when\\s*=[^;\"'\\n]{0,200}?pr\\s*\\(\\s*g[-_](class|user)[-_]");
    private static final Pattern READS_PRODUCT = Pattern.compile("(?i)[.>_-]product\\b");
    private static final int MOST_READ = 1 << 20;

    private final Settings settings;
    private final Map<Key, Porthole> portholes;
    private final List<Problem> problems = new ArrayList<>();

    private PortholeGuardCheck(Settings settings, Map<Key, Porthole> portholes) {
        this.settings = settings;
        this.portholes = portholes;
    }

    static List<Problem> problems(Settings settings, Map<Key, Porthole> portholes) {
        PortholeGuardCheck check = new PortholeGuardCheck(settings, portholes);
        Map<Key, Route> guardedPrimaries = new TreeMap<>();
        Map<Route, PageRoute> open = new LinkedHashMap<>();
        settings.routes().stream()
                .filter(route -> route.kind().equals(PageRoute.KEY))
                .forEach(route -> {
                    PageRoute page = PageRoute.read(route.table());
                    if (RouteGuardCheck.isGuarded(route)) {
                        guardedPrimaries.putIfAbsent(primary(page), route);
                    } else if (!check.isGuarded(page.root())) {
                        open.put(route, page);
                    }
                });
        Set<Key> reachable = new TreeSet<>();
        open.forEach((route, page) -> {
            Set<Key> shown = new TreeSet<>();
            Set<Key> behindGuard = new TreeSet<>();
            check.follow(page.root(), page, false, shown, behindGuard);
            Set<Key> frontable = new TreeSet<>(page.front());
            frontable.add(primary(page));
            check.checkFronting(route, frontable, shown, behindGuard);
            reachable.addAll(shown);
            reachable.addAll(frontable);
            reachable.addAll(page.names().values());
        });
        guardedPrimaries.forEach((key, route) -> {
            if (reachable.contains(key) && !check.isGuarded(key)) {
                check.problems.add(Problem.warning(
                        route.table().place(RouteGuard.REQUIRE),
                        "the primary of this guarded route, " + key
                                + ", can also be reached by a route that has no require",
                        "put the require in [porthole." + key + "] too"));
            }
        });
        portholes.values().stream()
                .filter(porthole -> !check.isGuarded(porthole.key()))
                .filter(porthole -> reachable.contains(porthole.key()) || !guardedPrimaries.containsKey(porthole.key()))
                .forEach(check::checkSalesLines);
        return check.problems;
    }

    private static Key primary(PageRoute page) {
        return page.names().getOrDefault(Position.MAIN, page.root());
    }

    private boolean isGuarded(Key key) {
        return PortholeSettings.of(settings, key).requirement().isPresent();
    }

    /** Collects the portholes that a template includes, at any depth. What a program includes cannot be known without running it. */
    private void follow(Key key, PageRoute page, boolean afterGuard, Set<Key> shown, Set<Key> behindGuard) {
        Porthole porthole = portholes.get(key);
        if ((afterGuard ? behindGuard : shown).add(key)
                && porthole != null
                && porthole.producer() instanceof Template template) {
            Deque<Markup.Part> parts =
                    new ArrayDeque<>(template.output().markup().parts());
            while (!parts.isEmpty()) {
                if (parts.remove() instanceof Include include) {
                    parts.addAll(include.fallback());
                    Key bound = page.names().getOrDefault(include.name(), include.name());
                    follow(bound, page, afterGuard || isGuarded(key), shown, behindGuard);
                }
            }
        }
    }

    private void checkFronting(Route route, Set<Key> frontable, Set<Key> shown, Set<Key> behindGuard) {
        for (Key key : frontable) {
            if (behindGuard.contains(key) && !shown.contains(key) && !isGuarded(key)) {
                problems.add(Problem.warning(
                        route.table().place(),
                        key + " is included only by a guarded porthole, but anyone can run it with ?_pgi_front=" + key,
                        "give it a require of its own in [porthole." + key + "]"));
            }
        }
    }

    /** A {@code when} only chooses a product. If no line holds, the porthole runs all the same. */
    private void checkSalesLines(Porthole porthole) {
        List<String> declared = porthole.settings().sales();
        if (declared.isEmpty() && porthole.definition().source() instanceof PortholeDefinition.Service portlet) {
            declared = portlet.sales();
        }
        boolean suspect;
        if (declared.isEmpty()) {
            // A program states its lines as it runs. One that never asks which product is wanted does the same for
            // every visitor.
            String code = code(porthole);
            suspect = TESTS_VISITOR.matcher(code).find()
                    && !READS_PRODUCT.matcher(code).find();
        } else {
            suspect = declared.stream()
                    .allMatch(line -> TESTS_VISITOR.matcher(line).find());
        }
        if (suspect) {
            problems.add(Problem.warning(
                    porthole.settings().sales().isEmpty()
                            ? new Place(porthole.definition().source().name(), 0)
                            : porthole.settings().place(),
                    "the when of a sales line is no guard, so " + porthole.key()
                            + " also runs, and is shown, for a visitor who fails it",
                    "to restrict it, put the predicate in the key require of [porthole." + porthole.key() + "]"));
        }
    }

    private static String code(Porthole porthole) {
        if (!(porthole.definition().source() instanceof PortholeDefinition.File file)
                || porthole.producer() instanceof Template) {
            return "";
        }
        try (InputStream in = Files.newInputStream(file.path())) {
            return new String(in.readNBytes(MOST_READ), ISO_8859_1);
        } catch (IOException unreadable) {
            // A program may be executable and not readable, and then it cannot be checked.
            return "";
        }
    }
}
