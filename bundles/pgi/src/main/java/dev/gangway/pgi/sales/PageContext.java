package dev.gangway.pgi.sales;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.internal.memory.Interner;
import dev.gangway.pgi.wire.Query;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a page's request that a sales line can test or vary by, with the variables that an uncached run
 * receives. All strings are {@link Octets}.
 */
public final class PageContext {
    private final Origin origin;
    private final Location location;
    private final String queryString;
    private final List<Key> preferons;
    private final Supplier<Map<String, String>> lookUpVariables;
    private @Nullable Map<String, String> variables;
    private @Nullable Query query;

    /** The scheme, host and port of a request. They are part of every product's cache key. */
    public record Origin(String scheme, boolean secure, String host, String serverName, String serverPort) {
        /** The cache's keys share their origins through this. */
        public static final Interner<Origin> INTERNED = new Interner<>(Origin::size);

        public static Origin of(Request request) {
            boolean secure = request.isSecure();
            String scheme = request.variable("REQUEST_SCHEME");
            return new Origin(
                    scheme.isEmpty() ? (secure ? "https" : "http") : scheme,
                    secure,
                    Hosts.canonical(request.variable("HTTP_HOST"), secure),
                    Hosts.lowerCase(request.variable("SERVER_NAME")),
                    request.variable("SERVER_PORT"));
        }

        /**
         * Writes the canonical spelling of the host into a request's variables. All spellings of a host share one cache
         * entry, so the program must see the same spelling for each.
         */
        public void spellIn(Map<String, String> variables) {
            variables.replace("HTTP_HOST", host);
            variables.replace("SERVER_NAME", serverName);
        }

        private int size() {
            return HeapSize.ofObject(4, 1)
                    + HeapSize.ofString(scheme)
                    + HeapSize.ofString(host)
                    + HeapSize.ofString(serverName)
                    + HeapSize.ofString(serverPort);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Origin that
                    && secure == that.secure
                    && scheme.equals(that.scheme)
                    && host.equals(that.host)
                    && serverName.equals(that.serverName)
                    && serverPort.equals(that.serverPort);
        }

        @Override
        public int hashCode() {
            return ((scheme.hashCode() * 31 + host.hashCode()) * 31 + serverName.hashCode()) * 31
                    + serverPort.hashCode();
        }
    }

    /** The path of a request, split into the route's own path and the rest. */
    public record Location(String scriptName, String pathInfo) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Location that
                    && scriptName.equals(that.scriptName)
                    && pathInfo.equals(that.pathInfo);
        }

        @Override
        public int hashCode() {
            return scriptName.hashCode() * 31 + pathInfo.hashCode();
        }
    }

    /**
     * Makes the context. {@code variables} is called only when they are first needed, because most cached pages never
     * need them.
     */
    public PageContext(
            Origin origin,
            Location location,
            String queryString,
            Set<Key> preferons,
            Supplier<Map<String, String>> variables) {
        this.origin = origin;
        this.location = location;
        this.queryString = queryString;
        Key[] sorted = preferons.toArray(new Key[0]);
        Arrays.sort(sorted);
        this.preferons = List.of(sorted);
        this.lookUpVariables = variables;
    }

    public Origin origin() {
        return origin;
    }

    Location location() {
        return location;
    }

    String queryString() {
        return queryString;
    }

    /** Returns the visitor's preferons in sorted order. */
    public List<Key> preferons() {
        return preferons;
    }

    Query query() {
        if (query == null) {
            query = Query.parse(queryString);
        }
        return query;
    }

    public Map<String, String> variables() {
        if (variables == null) {
            variables = lookUpVariables.get();
        }
        return variables;
    }
}
