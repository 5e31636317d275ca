package dev.gangway.pgi.guard;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.RoutePath;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.UrlPath;
import dev.gangway.internal.web.Identity;
import dev.gangway.internal.web.RouteGuard;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds the places where a route looks guarded, but what it serves can be had without passing its {@code require}. */
public final class RouteGuardCheck {
    private final Settings settings;
    private final List<Problem> problems = new ArrayList<>();

    private RouteGuardCheck(Settings settings) {
        this.settings = settings;
    }

    public static List<Problem> problems(Settings settings) {
        RouteGuardCheck check = new RouteGuardCheck(settings);
        List<Route> open =
                settings.routes().stream().filter(route -> !isGuarded(route)).toList();
        settings.routes().stream().filter(RouteGuardCheck::isGuarded).forEach(guarded -> {
            open.forEach(other -> check.compare(guarded, other));
            check.checkCgiRoots(guarded);
            check.checkLogin(guarded);
        });
        return check.problems;
    }

    public static boolean isGuarded(Route route) {
        return Requirement.read(route.table()).isPresent();
    }

    private void compare(Route guarded, Route open) {
        String other =
                "the route " + open.path() + " at line " + open.table().place().line();
        if (liesUnder(open, guarded)) {
            if (!open.table().has(RouteGuard.REQUIRE)) {
                warn(
                        guarded,
                        other + " lies under this guarded route, but is not guarded by it",
                        "give it a require too, or require = \"t\" if it is meant to be open");
            }
        } else if (place(guarded)
                        .flatMap(inner -> place(open).filter(outer -> inner.startsWith(outer)))
                        .isPresent()
                && !isShadowed(open, guarded)) {
            warn(
                    guarded,
                    other + " serves the same files without a require",
                    "move the guarded files out of its folder");
        } else if (guarded.kind().equals("backend")
                && open.kind().equals("backend")
                && guarded.description().target().equals(open.description().target())
                && !open.hosts().equals(guarded.hosts())
                && (open.hosts().contains(Route.ANY_HOST) || !guarded.hosts().contains(Route.ANY_HOST))) {
            warn(
                    guarded,
                    other + " reaches the same back end for other hosts without a require",
                    "guard this path on those hosts too");
        }
    }

    private static boolean liesUnder(Route inner, Route outer) {
        List<String> start = outer.path().segments();
        List<String> all = inner.path().segments();
        return !outer.path().exact()
                && all.size() > start.size()
                && IntStream.range(0, start.size())
                        .allMatch(i -> start.get(i).equals(all.get(i))
                                || RoutePath.parameter(start.get(i)).isPresent())
                && (outer.hosts().contains(Route.ANY_HOST)
                        || inner.hosts().contains(Route.ANY_HOST)
                        || !Collections.disjoint(outer.hosts(), inner.hosts()));
    }

    /** Tells whether the only URLs by which an open route would reach a guarded route's files are taken by that guarded route. */
    private static boolean isShadowed(Route open, Route guarded) {
        List<String> url = new ArrayList<>(open.path().segments());
        Path within = place(open).orElseThrow().relativize(place(guarded).orElseThrow());
        within.forEach(name -> url.add(Octets.of(name.toString())));
        return !guarded.path().exact()
                && url.equals(guarded.path().segments())
                && (guarded.hosts().contains(Route.ANY_HOST) || guarded.hosts().containsAll(open.hosts()));
    }

    /** Returns the folder or the program that a {@code files} or {@code cgi} route serves. */
    private static Optional<Path> place(Route route) {
        return route.description()
                .folder()
                .or(() -> route.kind().equals("cgi")
                        ? route.table().get("cgi", route.table().path())
                        : Optional.empty());
    }

    private void checkCgiRoots(Route guarded) {
        if (guarded.kind().equals("cgi")
                && settings.cgiRoots().stream().anyMatch(root -> place(guarded)
                        .filter(program -> program.startsWith(root))
                        .isPresent())) {
            warn(
                    guarded,
                    "its programs are also under cgi.roots, so a front end can name them for a URL that is not guarded",
                    "move them out of cgi.roots");
        }
    }

    private void checkLogin(Route guarded) {
        Identity.of(settings).login().filter(url -> url.startsWith("/")).ifPresent(url -> {
            String path =
                    UrlPath.resolve(Percent.decode(RequestTarget.parse(url).path()));
            // A front end often answers the sign-in page itself, so only a route for that very path is suspect.
            if (guarded.path().segments().equals(RoutePath.of(path, false).segments())) {
                warn(
                        guarded,
                        "identity.login sends strangers to this route, which they may not be allowed to see",
                        "leave the sign-in page open");
            }
        });
    }

    private void warn(Route guarded, String cause, String remedy) {
        problems.add(Problem.warning(guarded.table().place(RouteGuard.REQUIRE), cause, remedy));
    }
}
