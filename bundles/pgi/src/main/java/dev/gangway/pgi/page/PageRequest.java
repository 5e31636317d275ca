package dev.gangway.pgi.page;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.RoutePath;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Validators;
import dev.gangway.internal.web.SessionCookie;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.guard.Requirement;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.settings.PageRoute;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.Uncacheable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A request for the page of a {@code page} route, and the views of it that portholes are given.
 *
 * @param mount the route that has taken the request
 * @param route that route's own keys
 * @param chains the portholes as they were when the request came. The page keeps to these, whatever is edited meanwhile.
 * @param rootKey the outermost porthole, which is the route's layout unless that is left out
 * @param main the porthole that is included as {@code r-main}, if the route has one
 */
record PageRequest(
        Request request, Route mount, PageRoute route, Map<Key, PipeChain> chains, Key rootKey, Optional<Key> main) {
    /** Only the porthole that is given the request's body sees these variables. They would mislead the others, which see a plain GET. */
    private static final List<String> FOR_THE_ADDRESSEE = Stream.concat(
                    Stream.of("CONTENT_TYPE", "HTTP_CONTENT_TYPE", "HTTP_CONTENT_ENCODING"),
                    Validators.CONDITIONS.stream())
            .toList();

    /**
     * These variables are left out of what portholes are told. Accept-Encoding is among them, because a compressed fragment could
     * not be put into a page.
     */
    private static final Set<String> HIDDEN = Stream.concat(
                    FOR_THE_ADDRESSEE.stream(),
                    Stream.of(
                            "CONTENT_LENGTH",
                            "HTTP_CONTENT_LENGTH",
                            "HTTP_TRANSFER_ENCODING",
                            "HTTP_EXPECT",
                            "HTTP_ACCEPT_ENCODING",
                            "HTTP_PROXY",
                            "HTTP_PROXY_AUTHORIZATION",
                            "SCRIPT_FILENAME",
                            "PATH_TRANSLATED"))
            .collect(Collectors.toCollection(HashSet::new));

    /** Throws a {@link Failure} for a request that must be refused. */
    static PageRequest of(Request request, Route mount, PageRoute route, Map<Key, PipeChain> chains) {
        if (!Block.canCarry(request.path())) {
            throw new Failure(400, "the path holds a line end, which no porthole can be told");
        }
        Key main = route.names().getOrDefault(Position.MAIN, chains.containsKey(Position.MAIN) ? Position.MAIN : null);
        return new PageRequest(request, mount, route, chains, route.root(), Optional.ofNullable(main));
    }

    Position root() {
        return Position.root(rootKey).withArguments(withRouteArguments(List.of()));
    }

    /** Returns the position of an include, with the porthole that the route binds to its name. */
    Position place(Position owner, Include include) {
        List<Position.Argument> arguments =
                include.name().equals(Position.MAIN) ? withRouteArguments(include.arguments()) : include.arguments();
        Key key = route.names().getOrDefault(include.name(), include.name());
        return include.within(owner, key, arguments);
    }

    /**
     * Returns an include's {@code own} arguments, followed by what the route's {@code {name}} segments have matched. The include's
     * own win.
     */
    private List<Position.Argument> withRouteArguments(List<Position.Argument> own) {
        Map<Key, String> taken = mount.path().arguments(request.path());
        if (taken.isEmpty()) {
            return own;
        }
        own.forEach(argument -> taken.remove(argument.name()));
        List<Position.Argument> all = new ArrayList<>(own);
        taken.forEach((name, value) -> all.add(new Position.Argument(name, value)));
        return all;
    }

    /** Returns the porthole that answers the request if none is fronted. */
    Key primary() {
        return main.orElse(rootKey);
    }

    /** Returns the position of a porthole that is fronted without regard to any of its instances on the page. */
    Position placeOfFronted(Key key) {
        Position root = root();
        if (key.equals(root.key())) {
            return root;
        }
        return main.equals(Optional.of(key))
                ? root.child(Position.MAIN, 0, key, root.arguments())
                : root.child(key, 0, key, List.of());
    }

    PageRequest withRequest(Request other) {
        return new PageRequest(other, mount, route, chains, rootKey, main);
    }

    /** Returns the request for the primary's own response, in which the primary is the root. */
    PageRequest withoutLayout() {
        return new PageRequest(request, mount, route, chains, primary(), Optional.empty());
    }

    /** Throws a {@link Failure} unless a visitor with these preferons satisfies the {@code require} of a porthole and of its pipes. */
    void admit(VisitorSession visitor, Set<Key> preferons, PipeChain chain, Position position) {
        for (Requirement requirement : chain.requirements()) {
            // The predicate sees the request as it came, since most portholes are told that its method is GET.
            requirement.enforce(
                    visitor, Requirement.contextOf(request, location(), preferons), position, Failure.Kind.FORBIDDEN);
        }
    }

    private PageContext.Location location() {
        RoutePath path = mount.path();
        return new PageContext.Location(path.prefix(request.path()), path.rest(request.path()));
    }

    /** Returns why no porthole of this page may use the cache, if none may. */
    Optional<Miss> objection() {
        if (!route.cache()) {
            return Optional.of(Uncacheable.ROUTE_SETTING.miss());
        }
        return request.isGetOrHead()
                ? Optional.empty()
                : Optional.of(Uncacheable.METHOD.miss(Octets.text(request.method())));
    }

    PageContext context(Set<Key> preferons) {
        PageContext.Location location = location();
        return new PageContext(
                PageContext.Origin.of(request), location, request.query(), preferons, () -> variables(location));
    }

    /**
     * Returns the variables for the one porthole that is given the body. It sees a HEAD as a GET, so that the page's headers are the
     * same for both.
     */
    Map<String, String> forAddressee(PageContext context) {
        Map<String, String> variables = new HashMap<>(context.variables());
        if (!request.isGetOrHead() && Block.canCarry(request.method())) {
            variables.put("REQUEST_METHOD", request.method());
        }
        for (String name : FOR_THE_ADDRESSEE) {
            String value = request.variable(name);
            if (!value.isEmpty() && Block.canCarry(value)) {
                variables.put(name, value);
            }
        }
        return variables;
    }

    private Map<String, String> variables(PageContext.Location location) {
        Map<String, String> variables = new HashMap<>(64);
        request.variables().forEach((name, value) -> {
            if (!HIDDEN.contains(name) && isPlainName(name) && Block.canCarry(value)) {
                variables.put(name, value);
            }
        });
        variables.put("REQUEST_METHOD", "GET");
        variables.put("SCRIPT_NAME", location.scriptName());
        variables.put("PATH_INFO", location.pathInfo());
        variables.computeIfPresent("HTTP_COOKIE", (name, cookies) -> SessionCookie.strip(cookies));
        variables.remove("HTTP_COOKIE", "");
        if (!route.passAuthorization()) {
            variables.remove("HTTP_AUTHORIZATION");
        }
        return variables;
    }

    /**
     * Tells whether a variable may be passed on. PGI ignores case and takes minus for underscore, so any other name could pose as a
     * different variable or as one of PGI's own.
     */
    private static boolean isPlainName(String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (!((c >= 'A' && c <= 'Z') || c == '_' || (c >= '0' && c <= '9'))) {
                return false;
            }
        }
        return !name.isEmpty() && !name.startsWith("PGI_");
    }
}
