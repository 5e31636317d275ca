package dev.gangway.pgi.porthole;

import dev.gangway.api.text.Key;
import dev.gangway.internal.web.LivePortlet;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The portlets that are registered. While one is replaced there are two with its key, and the newer one counts. */
final class RegisteredPortlets {
    private final NavigableMap<Long, LivePortlet> byAge = new TreeMap<>();

    /** A later registration has a higher {@code rank}. */
    void add(LivePortlet portlet, long rank) {
        byAge.put(rank, portlet);
    }

    void remove(long rank) {
        byAge.remove(rank);
    }

    Map<Key, PortholeDefinition.Service> byKey() {
        Map<Key, PortholeDefinition.Service> byKey = new HashMap<>();
        byAge.values().forEach(portlet -> byKey.put(portlet.key(), new PortholeDefinition.Service(portlet)));
        return byKey;
    }
}
