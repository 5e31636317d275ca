package dev.gangway.pgi.porthole;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The portlets that are registered. While a bundle is replaced it has two of each, and the newer one counts. */
final class RegisteredPortlets {
    private static final Logger LOG = LoggerFactory.getLogger(RegisteredPortlets.class);

    private final NavigableMap<Long, Map.Entry<Key, PortholeDefinition.Service>> byAge = new TreeMap<>();

    /** A later registration has a higher {@code rank}. */
    void add(Portlet portlet, String bundle, long rank) {
        try {
            List<String> sales = portlet.sales().stream().map(Octets::of).toList();
            byAge.put(
                    rank,
                    Map.entry(new Key(portlet.key()), new PortholeDefinition.Service(portlet, bundle, rank, sales)));
        } catch (RuntimeException | LinkageError e) {
            LOG.error("the portlet {} in {} is not used: {}", portlet.getClass().getName(), bundle, e.toString());
        }
    }

    void remove(long rank) {
        byAge.remove(rank);
    }

    Map<Key, List<PortholeDefinition.Service>> byKey() {
        Map<Key, List<PortholeDefinition.Service>> byKey = new HashMap<>();
        for (Map.Entry<Key, PortholeDefinition.Service> entry : byAge.values()) {
            PortholeDefinition.Service service = entry.getValue();
            List<PortholeDefinition.Service> rivals = byKey.computeIfAbsent(entry.getKey(), key -> new ArrayList<>());
            rivals.removeIf(older -> older.bundle().equals(service.bundle()));
            rivals.add(service);
        }
        return byKey;
    }
}
