package dev.gangway.pgi.sales;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.wire.Query;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A page's request as sales lines see it, and as an ordinary run is given it. Its strings are {@link Octets}. */
public final class PageContext {
    private final Origin origin;
    private final Location location;
    private final String queryString;
    private final List<Key> preferons;
    private final Supplier<Map<String, String>> lookUpVariables;
    private @Nullable Map<String, String> variables;
    private @Nullable Query query;

    /** The scheme and host that were asked for, which count for every product. */
    public record Origin(String scheme, boolean secure, String host, String serverName, String serverPort) {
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

        /** Gives a request the one spelling of its host, so that what is stored for it is right for every other. */
        public void spellIn(Map<String, String> variables) {
            variables.replace("HTTP_HOST", host);
            variables.replace("SERVER_NAME", serverName);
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

    /** The route's path, and the rest. */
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

    /** {@code variables} is called only if they are wanted, which for most cached pages is never. */
    public PageContext(
            Origin origin,
            Location location,
            String queryString,
            Set<Key> preferons,
            Supplier<Map<String, String>> variables) {
        this.origin = origin;
        this.location = location;
        this.queryString = queryString;
        this.preferons = preferons.isEmpty() ? List.of() : List.copyOf(new TreeSet<>(preferons));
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

    /** Sorted. */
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
