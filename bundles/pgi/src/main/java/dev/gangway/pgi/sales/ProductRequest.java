package dev.gangway.pgi.sales;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.internal.memory.Interner;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.Glob;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.Query;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request for a product, which is one cacheable output of a porthole. The record is both the product's key in the
 * cache and the only input to the run that makes it.
 *
 * <p>This is why a product cannot leak from one visitor to another. {@link #of} is the only code that reads the
 * visitor's request, and {@link #variables} reads only this record. Two requests with the same key therefore give the
 * porthole the same bytes, whatever else they hold.
 *
 * @param query the query, cut down to the keys that the product varies by
 * @param named the CGI variables that the product varies by, with their values
 */
public record ProductRequest(
        Position position,
        Key product,
        PageContext.Origin origin,
        Optional<PageContext.Location> location,
        String query,
        List<Key> preferons,
        Map<String, String> named) {

    /**
     * The REMOTE_ADDR of every run whose product does not vary by it. Applications such as MediaWiki fail without one. It is
     * reserved for documentation (RFC 5737), because applications trust a loopback or private address.
     */
    private static final String NO_VISITOR = "192.0.2.1";

    private static final Interner<Position> POSITIONS = new Interner<>(Position::size);

    public static ProductRequest of(SalesLine line, PageContext context, Position position) {
        Vary vary = line.vary();
        return new ProductRequest(
                line.anywhere() ? position.anywhere() : position,
                line.product(),
                context.origin(),
                vary.path() ? Optional.of(context.location()) : Optional.empty(),
                query(vary, context),
                preferons(vary, context),
                named(vary, context));
    }

    private static String query(Vary vary, PageContext context) {
        if (context.queryString().isEmpty() || vary.values().contains(Glob.ANY)) {
            return context.queryString();
        }
        List<Query.Pair> kept = new ArrayList<>();
        Set<String> present = new HashSet<>();
        for (Query.Pair pair : context.query().pairs()) {
            if (Vary.names(vary.values(), pair.key())) {
                kept.add(pair);
            } else if (Vary.names(vary.presences(), pair.key()) && present.add(pair.key())) {
                kept.add(new Query.Pair(pair.key(), ""));
            }
        }
        kept.sort(Comparator.comparing(Query.Pair::key));
        return new Query(kept).encode();
    }

    private static List<Key> preferons(Vary vary, PageContext context) {
        if (vary.preferons().isEmpty() || context.preferons().isEmpty()) {
            return List.of();
        }
        List<Key> named = new ArrayList<>(1);
        for (Key held : context.preferons()) {
            if (Vary.names(vary.preferons(), held.text())) {
                named.add(held);
            }
        }
        return List.copyOf(named);
    }

    private static Map<String, String> named(Vary vary, PageContext context) {
        if (vary.variables().isEmpty()) {
            return Map.of();
        }
        Map<String, String> named = new TreeMap<>();
        for (String name : vary.variables()) {
            named.compute(name, (same, none) -> context.variables().get(name));
        }
        return named;
    }

    /**
     * Returns the CGI variables for the run. {@code software} is the value of SERVER_SOFTWARE, which is the same for
     * all visitors.
     */
    public Map<String, String> variables(String software) {
        Map<String, String> variables = new TreeMap<>();
        variables.put("GATEWAY_INTERFACE", "CGI/1.1");
        variables.put("SERVER_SOFTWARE", software);
        variables.put("SERVER_PROTOCOL", "HTTP/1.1");
        variables.put("REMOTE_ADDR", NO_VISITOR);
        variables.put("REQUEST_METHOD", "GET");
        variables.put("REQUEST_SCHEME", origin.scheme());
        variables.put("HTTPS", origin.secure() ? "on" : "");
        variables.put("HTTP_HOST", origin.host());
        variables.put("SERVER_NAME", origin.serverName());
        variables.put("SERVER_PORT", origin.serverPort());
        variables.values().removeIf(String::isEmpty);
        variables.put("QUERY_STRING", query);
        location.ifPresent(where -> {
            variables.put("SCRIPT_NAME", where.scriptName());
            variables.put("PATH_INFO", where.pathInfo());
            String path = Percent.encodePath(where.scriptName() + where.pathInfo());
            variables.put("REQUEST_URI", new RequestTarget(path, query).toString());
        });
        variables.putAll(named);
        variables.values().removeIf(value -> !Block.canCarry(value));
        return variables;
    }

    /**
     * Returns the names of the inputs that {@code context} holds but the run does not receive. A trace shows them to
     * the operator.
     */
    public List<String> withheldFrom(PageContext context) {
        Map<String, String> given = variables("a constant");
        given.remove("REMOTE_ADDR", NO_VISITOR);
        Stream<String> variables = context.variables().entrySet().stream()
                .filter(variable -> !variable.getValue().isEmpty() && !given.containsKey(variable.getKey()))
                .map(Map.Entry::getKey)
                .sorted();
        List<Query.Pair> givenPairs = Query.parse(query).pairs();
        Stream<String> keys = context.query().pairs().stream()
                .filter(pair -> !givenPairs.contains(pair))
                .map(pair -> "kv(" + Percent.encode(pair.key()) + ")");
        Stream<String> words = context.preferons().stream()
                .filter(held -> !preferons.contains(held))
                .map(held -> "pr(" + held + ")");
        Stream<String> place = position.hasPlace() ? Stream.empty() : Stream.of("pgi-path", "pgi-id");
        return Stream.of(place, variables, keys, words)
                .flatMap(names -> names)
                .distinct()
                .toList();
    }

    // These two methods are written out because a key is looked up for every include, and a record's own are slower.
    // Every component must be compared, or one visitor gets another's product.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ProductRequest that
                && position.equals(that.position)
                && product.equals(that.product)
                && origin.equals(that.origin)
                && location.equals(that.location)
                && query.equals(that.query)
                && preferons.equals(that.preferons)
                && named.equals(that.named);
    }

    @Override
    public int hashCode() {
        int hash = (position.hashCode() * 31 + product.hashCode()) * 31 + origin.hashCode();
        hash = (hash * 31 + location.hashCode()) * 31 + query.hashCode();
        return (hash * 31 + preferons.hashCode()) * 31 + named.hashCode();
    }

    /** Returns an equal request that shares its position and its origin with others. */
    public ProductRequest compact() {
        return new ProductRequest(
                POSITIONS.intern(position),
                product,
                PageContext.Origin.INTERNED.intern(origin),
                location,
                query,
                preferons,
                named.isEmpty() ? Map.of() : named);
    }

    /** Estimates how many bytes of the heap this key takes. The names of the product and of the variables belong to the sales line. */
    public int size() {
        int size = HeapSize.ofObject(7, 0)
                + POSITIONS.costOf(position)
                + PageContext.Origin.INTERNED.costOf(origin)
                + HeapSize.ofString(query)
                + HeapSize.ofList(preferons.size())
                + HeapSize.ofTreeMap(named.size());
        if (location.isPresent()) {
            size += HeapSize.ofObject(1, 0)
                    + HeapSize.ofObject(2, 0)
                    + HeapSize.ofString(location.get().scriptName())
                    + HeapSize.ofString(location.get().pathInfo());
        }
        for (Key preferon : preferons) {
            size += HeapSize.ofObject(1, 0) + HeapSize.ofString(preferon.text());
        }
        for (String value : named.values()) {
            size += HeapSize.ofString(value);
        }
        return size;
    }
}
