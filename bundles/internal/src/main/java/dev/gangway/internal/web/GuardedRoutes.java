package dev.gangway.internal.web;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.RouteIndex;
import dev.gangway.api.site.RoutePath;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.UrlPath;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the routes whose {@link RouteGuard guards} a request has to pass. */
public final class GuardedRoutes {
    private static final SettingsSection<GuardedRoutes> SECTION = new SettingsSection<>(GuardedRoutes::new);

    private static final String FRONT_CONTROLLER = "/index.php";

    private final RouteIndex routes;
    private final Set<Route> guarded;

    /** This indexes a copy of each route whose path is in lower case, and {@link #originals} leads back from the copies. */
    private final RouteIndex caseless;

    private final Map<Route, Route> originals = new LinkedHashMap<>();

    /** A guarded route, and the reading of a request's path that leads to it. */
    public record Match(Route route, String path) {}

    private GuardedRoutes(Settings settings) {
        routes = settings.routes();
        guarded = routes.stream()
                .filter(route ->
                        route.table().has(RouteGuard.REQUIRE) || route.table().has(RouteGuard.SAME_ORIGIN))
                .collect(Collectors.toSet());
        // Where two paths differ only in case, the guarded route must win. An index prefers the last exact route, and
        // the first of the others.
        routes.stream()
                .sorted(Comparator.comparing(
                        route -> guarded.contains(route) == route.path().exact()))
                .forEach(route -> originals.put(inLowerCase(route), route));
        caseless = new RouteIndex(List.copyOf(originals.keySet()));
    }

    private static Route inLowerCase(Route route) {
        RoutePath path = route.path();
        RoutePath lower =
                new RoutePath(path.segments().stream().map(Hosts::lowerCase).toList(), path.exact(), path.slash());
        return new Route(
                lower,
                route.hosts(),
                route.gopher(),
                route.headers(),
                route.ignoredQuery(),
                route.kind(),
                route.description(),
                route.table());
    }

    public static GuardedRoutes of(Settings settings) {
        return SECTION.of(settings);
    }

    /**
     * Returns the guarded routes that take a path, as Gangway reads it or as an application might. Servlet containers leave out {@code ;parameters}, other
     * servers ignore case or a last slash or take a backslash for a slash, and PHP's frameworks skip {@code /index.php}. So {@code /Admin}, {@code /admin;x} and
     * {@code /index.php/admin}, which may go to the same application by an open route, must pass the guard of {@code /admin}.
     */
    public List<Match> over(String host, String path) {
        if (guarded.isEmpty()) {
            return List.of();
        }
        List<Match> found = new ArrayList<>(1);
        routes.find(host, path).ifPresent(route -> add(found, route, path));
        String loose = path.indexOf(';') < 0 && path.indexOf('\\') < 0 ? path : UrlPath.resolve(LenientPath.of(path));
        findCaseless(host, loose).ifPresent(route -> add(found, route, loose));
        if (loose.length() > 1 && loose.endsWith("/")) {
            String bare = loose.substring(0, loose.length() - 1);
            findCaseless(host, bare).filter(route -> route.path().exact()).ifPresent(route -> add(found, route, bare));
        }
        int script = loose.indexOf(FRONT_CONTROLLER + "/");
        if (script >= 0) {
            String page = loose.substring(0, script) + loose.substring(script + FRONT_CONTROLLER.length());
            // A route that takes the script's whole folder has had its say already.
            findCaseless(host, page)
                    .filter(route -> route.path().prefix(page).length() > script)
                    .ifPresent(route -> add(found, route, page));
        }
        return found;
    }

    /** Does the same for a request. One that the front end has rewritten to a script must pass the guards of the visitor's own URL too. */
    public List<Match> over(Request request) {
        List<Match> found = over(request.host(), request.path());
        String asked = guarded.isEmpty() ? request.path() : FrontController.visitorsPath(request);
        return asked.equals(request.path())
                ? found
                : Stream.concat(found.stream(), over(request.host(), asked).stream())
                        .toList();
    }

    private Optional<Route> findCaseless(String host, String path) {
        return caseless.find(host, Hosts.lowerCase(path)).map(originals::get);
    }

    private void add(List<Match> found, Route route, String path) {
        Match match = new Match(route, path);
        if (guarded.contains(route) && !found.contains(match)) {
            found.add(match);
        }
    }
}
