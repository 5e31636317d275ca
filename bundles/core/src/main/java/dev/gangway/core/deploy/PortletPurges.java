package dev.gangway.core.deploy;

import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.util.tracker.ServiceTracker;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes the portlets' purges to the store. Portlets start before the store does, and the other nodes have caches meanwhile, so purges
 * wait for it.
 */
final class PortletPurges extends ServiceTracker<Store, Store> {
    private static final Logger LOG = LoggerFactory.getLogger(PortletPurges.class);

    /** When more purges than this are waiting, everything is purged instead. */
    private static final int MOST_WAITING = 1000;

    private final Set<Purge> waiting = new HashSet<>();
    private final AtomicBoolean failing = new AtomicBoolean();
    private @Nullable Store store;

    PortletPurges(BundleContext context) {
        super(context, Store.class, null);
    }

    void purge(String tag) {
        if (!tag.matches("[^\\s,]+")) {
            throw new IllegalArgumentException(
                    "\"" + tag + "\" is not a tag; give one word, with no space and no comma");
        }
        Purge purge = new Purge.Tag(Octets.of(tag), false);
        Store present;
        synchronized (waiting) {
            present = store;
            if (present == null) {
                waiting.add(waiting.size() < MOST_WAITING ? purge : new Purge.All());
                return;
            }
        }
        send(present, purge);
    }

    /** While the store is down each purge fails, so only the first failure is logged. */
    private void send(Store to, Purge purge) {
        to.purge(purge).whenComplete((sent, failure) -> {
            if (!failing.getAndSet(failure != null) && failure != null) {
                LOG.warn(
                        "a portlet's purge has not reached the other nodes: {}",
                        Failure.from(failure, 503).getMessage());
            }
        });
    }

    @Override
    public Store addingService(ServiceReference<Store> reference) {
        Store added = super.addingService(reference);
        synchronized (waiting) {
            store = added;
            waiting.forEach(purge -> send(added, purge));
            waiting.clear();
        }
        return added;
    }

    @Override
    public void removedService(ServiceReference<Store> reference, Store removed) {
        synchronized (waiting) {
            store = null;
        }
        super.removedService(reference, removed);
    }
}
