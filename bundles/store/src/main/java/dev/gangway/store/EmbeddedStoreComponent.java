package dev.gangway.store;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.store.Store;
import dev.gangway.internal.store.Quota;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Offers the embedded store, unless the site uses Redis. A store that cannot be used stops the daemon from starting. */
@Component(immediate = true)
public final class EmbeddedStoreComponent implements Checker {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedStoreComponent.class);

    private final Deque<Subscription> undo = new ArrayDeque<>();
    private final List<Problem> problems = new ArrayList<>();

    @Activate
    public EmbeddedStoreComponent(BundleContext context, @Reference Site site) {
        if (site.purpose() != Site.Purpose.SERVE) {
            offer(context, site, StoreFile::inMemory);
        } else if (site.settings().redis().isEmpty()) {
            offer(context, site, () -> StoreFile.open(site.state().resolve("store")));
        }
    }

    @Override
    public List<Problem> checkSettings(Settings settings) {
        return List.copyOf(problems);
    }

    @Deactivate
    void deactivate() {
        undo.forEach(Subscription::close);
    }

    private void offer(BundleContext context, Site site, Supplier<StoreFile> opener) {
        try {
            EmbeddedStore store = new EmbeddedStore(opener, () -> Quota.of(site.settings()), InstantSource.system());
            undo.push(store::close);
            undo.push(context.registerService(StatusReporter.class, store, null)::unregister);
            undo.push(context.registerService(Store.class, store, null)::unregister);
        } catch (UnusableStore e) {
            problems.add(e.problem(site));
            LOG.error(
                    "{} cannot be used, so there is no store",
                    site.display(site.state().resolve("store")));
        }
    }
}
