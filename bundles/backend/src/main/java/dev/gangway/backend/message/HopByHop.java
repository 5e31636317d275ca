package dev.gangway.backend.message;

import java.util.Set;
import java.util.TreeSet;

/** The headers that are about one connection, and that a proxy does not pass on (RFC 9110, 7.6.1). */
final class HopByHop {
    private HopByHop() {}

    /** The names in the value of Connection, as a set that ignores case. */
    static Set<String> namedBy(String connection) {
        if (connection.isEmpty() || connection.equalsIgnoreCase("keep-alive")) {
            return Set.of();
        }
        Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        for (String name : connection.split(",", -1)) {
            names.add(name.strip());
        }
        return names;
    }
}
