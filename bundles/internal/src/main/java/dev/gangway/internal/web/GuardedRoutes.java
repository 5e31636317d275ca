package dev.gangway.internal.web;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.RouteIndex;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.UrlPath;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the routes whose {@link RouteGuard guards} a request has to pass. */
public final class GuardedRoutes {
    private static final SettingsSection<GuardedRoutes> SECTION = new SettingsSection<>(GuardedRoutes::new);

    private final RouteIndex routes;
    private final Set<Route> guarded;

    /** A guarded route, and the reading of a request's path that leads to it. */
    public record Match(Route route, String path) {}

    private GuardedRoutes(Settings settings) {
        routes = settings.routes();
        guarded = routes.stream()
                .filter(route ->
                        route.table().has(RouteGuard.REQUIRE) || route.table().has(RouteGuard.SAME_ORIGIN))
                .collect(Collectors.toSet());
    }

    public static GuardedRoutes of(Settings settings) {
        return SECTION.of(settings);
    }

    /**
     * Returns the guarded routes that take a path, as Gangway reads it or as an application might. Servlet containers leave out
     * {@code ;parameters}, and other servers ignore case or take a backslash for a slash. So {@code /Admin} and {@code /admin;x}, which
     * may go to the same application by an open route, must pass the guard of {@code /admin}.
     */
    public List<Match> over(String host, String path) {
        if (guarded.isEmpty()) {
            return List.of();
        }
        List<Match> found = new ArrayList<>(1);
        add(found, host, path);
        String loose = path.indexOf(';') < 0 && path.indexOf('\\') < 0 ? path : UrlPath.resolve(LenientPath.of(path));
        if (!loose.equals(path)) {
            add(found, host, loose);
        }
        String lowerCase = Hosts.lowerCase(loose);
        if (!lowerCase.equals(loose)) {
            add(found, host, lowerCase);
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

    private void add(List<Match> found, String host, String path) {
        Route route = routes.find(host, path).orElse(null);
        if (route != null
                && guarded.contains(route)
                && found.stream().noneMatch(match -> match.route().equals(route))) {
            found.add(new Match(route, path));
        }
    }
}
