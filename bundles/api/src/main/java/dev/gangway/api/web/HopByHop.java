package dev.gangway.api.web;

import dev.gangway.api.text.Key;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The headers that are about one connection, and that a proxy does not pass on (RFC 9110, 7.6.1). */
public final class HopByHop {
    private HopByHop() {}

    /** The names in the value of Connection, as a set that ignores case. */
    public static Set<String> namedBy(String connection) {
        if (connection.isEmpty() || connection.equalsIgnoreCase("keep-alive")) {
            return Set.of();
        }
        Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        for (String name : connection.split(",", -1)) {
            names.add(name.strip());
        }
        return names;
    }

    /** Takes Connection, and the headers that it names, out of a request's variables. Host always stays. */
    public static void removeNamed(Map<String, String> variables) {
        String connection = variables.remove("HTTP_CONNECTION");
        for (String name : namedBy(connection == null ? "" : connection)) {
            if (!name.equalsIgnoreCase("Host")) {
                variables.remove("HTTP_" + Key.variable(name));
            }
        }
    }
}
