package dev.gangway.pgi.guard;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.RoutePath;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.Response;
import dev.gangway.internal.web.GuardedRoutes;
import dev.gangway.internal.web.Identity;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.run.IncludedRequest;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.session.Visitors;
import dev.gangway.pgi.settings.PortholeSettings;
import dev.gangway.pgi.wire.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Enforces the guards of routes. A route is reached in two ways. The router calls {@link #guard} for everything that it dispatches: a
 * visitor's request, a {@code pgi-src}, a local redirect, an error page and Gopher. An ESI tag looks in the cache without the router,
 * and gets its route from {@link #routeForInclude}. Any thread may use this class.
 */
public final class RouteGuards {
    private static final Key ROUTE = new Key("route");
    private static final Set<String> SAFE_METHODS = Set.of("GET", "HEAD", "OPTIONS");

    private final Visitors visitors;

    /** The keys of each route are parsed once for each reading of the settings. */
    private final SettingsSection<Map<Route, GuardKeys>> keys =
            new SettingsSection<>(settings -> new ConcurrentHashMap<>());

    public RouteGuards(Visitors visitors) {
        this.visitors = visitors;
    }

    /** Does what {@link RouteGuard#guard} describes. */
    public CompletableFuture<Response> guard(List<GuardedRoutes.Match> routes, Request request, Handler next) {
        Identity identity = Identity.of(visitors.site().settings());
        boolean required = false;
        boolean needsSession = false;
        for (GuardedRoutes.Match match : routes) {
            GuardKeys guard = keysOf(match.route());
            if (guard.sameOrigin() && mayChangeSomething(request) && CrossSite.hasSent(request)) {
                return CompletableFuture.failedFuture(
                        new Failure(
                                Failure.Kind.FORBIDDEN,
                                "the request came from another site; to accept such requests, set same-origin = false on the route"));
            } else if (guard.requirement().isPresent()) {
                required = true;
                needsSession |= guard.requirement().get().needsSession(identity);
            }
        }
        if (!required) {
            return next.handle(request);
        }
        // Where the front end names nobody, only the session tells a stranger, who is sent to sign in, from a user.
        needsSession |= identity.user().isEmpty() && identity.login().isPresent();
        return (needsSession ? visitors.load(request) : completedFuture(visitors.withoutSession(request)))
                .thenCompose(visitor -> {
                    visitor.requireSession();
                    enforce(routes, request, visitor);
                    return next.handle(request)
                            .thenApply(response -> PrivateResponse.unstoredFor(visitor, PrivateResponse.of(response)));
                });
    }

    /**
     * Does what {@link RouteGuard#guardPorthole} describes. It goes by the settings and not by the portholes that exist, because assets
     * outlast their jar.
     */
    public CompletableFuture<Response> guardPorthole(Key key, Request request, Handler next) {
        Settings settings = visitors.site().settings();
        Map<Key, PortholeSettings> tables = PortholeSettings.of(settings);
        Stream<Key> pipes = Stream.ofNullable(tables.get(key)).flatMap(table -> table.pipes().stream());
        List<Requirement> requirements = Stream.concat(Stream.of(key), pipes)
                .flatMap(link -> Stream.ofNullable(tables.get(link)))
                .flatMap(table -> table.requirement().stream())
                .toList();
        if (requirements.isEmpty()) {
            return next.handle(request);
        }
        boolean needsSession = requirements.stream().anyMatch(each -> each.needsSession(Identity.of(settings)));
        return (needsSession ? visitors.load(request) : completedFuture(visitors.withoutSession(request)))
                .thenCompose(visitor -> {
                    PageContext context = Requirement.contextOf(
                            request, new PageContext.Location("", request.path()), visitor.preferons());
                    requirements.forEach(
                            each -> each.enforce(visitor, context, Position.root(key), Failure.Kind.FORBIDDEN));
                    return next.handle(request);
                })
                .thenApply(PrivateResponse::of);
    }

    /** A WebSocket opens with a GET, but another site could then send anything through it. */
    private static boolean mayChangeSomething(Request request) {
        return !SAFE_METHODS.contains(request.method()) || request.asksForWebSocket();
    }

    /** Returns the route for a URL that an ESI tag includes. It throws a {@link Failure} if the visitor of {@code page} may not have that URL. */
    public Optional<Route> routeForInclude(Request page, VisitorSession visitor, EsiTag.Url url) {
        Settings settings = visitors.site().settings();
        List<GuardedRoutes.Match> routes = GuardedRoutes.of(settings).over(page.host(), url.path());
        if (!routes.isEmpty()) {
            String target = new RequestTarget(url.spelling(), url.query()).toString();
            enforce(routes, IncludedRequest.of(page, target, page.ended(), page.memory()), visitor);
        }
        return settings.routes().find(page.host(), url.path());
    }

    /** The predicate sees the request as the route's root porthole would, with the route's {@code {name}} segments as arguments. */
    private void enforce(List<GuardedRoutes.Match> routes, Request request, VisitorSession visitor) {
        for (GuardedRoutes.Match match : routes) {
            keysOf(match.route()).requirement().ifPresent(requirement -> {
                RoutePath path = match.route().path();
                List<Position.Argument> arguments = new ArrayList<>(0);
                path.arguments(match.path())
                        .forEach((name, value) -> arguments.add(new Position.Argument(name, value)));
                PageContext.Location location =
                        new PageContext.Location(path.prefix(match.path()), path.rest(match.path()));
                requirement.enforce(
                        visitor,
                        Requirement.contextOf(request, location, visitor.preferons()),
                        Position.root(ROUTE).withArguments(arguments),
                        visitor.isSignedIn() ? Failure.Kind.FORBIDDEN : Failure.Kind.NOT_SIGNED_IN);
            });
        }
    }

    private GuardKeys keysOf(Route route) {
        return keys.of(visitors.site().settings()).computeIfAbsent(route, same -> GuardKeys.read(route.table()));
    }
}
