package dev.gangway.core.deploy;

import dev.gangway.api.text.Key;
import dev.gangway.internal.web.PageEngine;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.util.tracker.ServiceTracker;

/** The keys of the site's own portholes, which no portlet can have. While there is no engine to ask, the last answer holds. */
final class TakenKeys implements AutoCloseable {
    private final ServiceTracker<PageEngine, PageEngine> engines;
    private volatile Map<Key, String> owners = Map.of();

    TakenKeys(BundleContext context) {
        engines = new ServiceTracker<>(context, PageEngine.class, null);
        engines.open();
    }

    /** Returns what had each key at the last {@link #refresh}. */
    Map<Key, String> current() {
        return owners;
    }

    /** Asks the engine, and tells whether its answer has changed. */
    boolean refresh() {
        PageEngine engine = engines.getService();
        Map<Key, String> before = owners;
        if (engine != null) {
            owners = engine.takenKeys();
        }
        return !owners.equals(before);
    }

    @Override
    public void close() {
        engines.close();
    }
}
