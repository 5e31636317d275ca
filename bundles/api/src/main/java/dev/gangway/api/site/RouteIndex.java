package dev.gangway.api.site;

import static java.util.Objects.requireNonNullElseGet;

import dev.gangway.api.text.Hosts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A site's routes, as a tree of their paths' segments, so that finding one takes no longer among thousands. The route with
 * the most segments wins. Among equals a literal segment beats a {@code {name}}, from the left; then the most exact host
 * wins; then an exact route.
 */
public final class RouteIndex implements Iterable<Route> {
    /** No name in the DNS is longer. */
    private static final int LONGEST_NAME = 253;

    private final List<Route> all;
    private final Node root = new Node();
    private final boolean byHost;

    private static final class Node {
        final Map<String, Node> literals = new HashMap<>();

        /** The routes that end here, by each of their hosts. Exact ones come first. */
        final Map<String, List<Route>> routes = new HashMap<>();

        @Nullable
        Node parameter;

        Node child(String segment) {
            if (RoutePath.parameter(segment).isEmpty()) {
                return literals.computeIfAbsent(segment, same -> new Node());
            }
            parameter = requireNonNullElseGet(parameter, Node::new);
            return parameter;
        }
    }

    public RouteIndex(List<Route> routes) {
        this.all = List.copyOf(routes);
        this.byHost = routes.stream().anyMatch(route -> !route.hosts().equals(List.of(Route.ANY_HOST)));
        for (Route route : routes) {
            Node node = root;
            for (String segment : route.path().segments()) {
                node = node.child(segment);
            }
            for (String host : route.hosts()) {
                List<Route> here = node.routes.computeIfAbsent(host, same -> new ArrayList<>(1));
                here.add(route.path().exact() ? 0 : here.size(), route);
            }
        }
    }

    /** The route for a Host header, in any spelling, and a path that has been decoded and normalised. */
    public Optional<Route> find(String host, String path) {
        return Optional.ofNullable(
                search(root, byHost ? patternsFor(Hosts.name(host)) : List.of(Route.ANY_HOST), path, 0));
    }

    /** In the order of the file. */
    public Stream<Route> stream() {
        return all.stream();
    }

    @Override
    public Iterator<Route> iterator() {
        return all.iterator();
    }

    /** The values of {@code host} that take a name, the most exact first. */
    private static List<String> patternsFor(String name) {
        List<String> patterns = new ArrayList<>();
        if (name.length() <= LONGEST_NAME && !name.startsWith("*")) {
            patterns.add(name);
            for (int dot = name.indexOf('.', 1); dot > 0; dot = name.indexOf('.', dot + 1)) {
                patterns.add("*" + name.substring(dot));
            }
        }
        patterns.add(Route.ANY_HOST);
        return patterns;
    }

    /** The best route at or below a node, which the first {@code taken} characters of the path have led to. */
    private static @Nullable Route search(@Nullable Node node, List<String> hosts, String path, int taken) {
        if (node == null) {
            return null;
        }
        if (taken + 1 < path.length()) {
            int end = RoutePath.endOfSegment(path, taken);
            Route literal = search(node.literals.get(path.substring(taken + 1, end)), hosts, path, end);
            Route parameter = search(node.parameter, hosts, path, end);
            if (literal != null || parameter != null) {
                return depth(parameter) > depth(literal) ? parameter : literal;
            }
        }
        for (String host : hosts) {
            for (Route route : node.routes.getOrDefault(host, List.of())) {
                if (route.path().allowsRest(path, taken)) {
                    return route;
                }
            }
        }
        return null;
    }

    private static int depth(@Nullable Route route) {
        return route == null ? -1 : route.path().segments().size();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RouteIndex index && all.equals(index.all);
    }

    @Override
    public int hashCode() {
        return all.hashCode();
    }
}
