package dev.gangway.core;

import dev.gangway.api.io.Subscription;
import dev.gangway.core.deploy.Jar;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.Constants;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.wiring.BundleWiring;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets a bundle that is being replaced finish what it has begun. Felix closes the old jar at once, and a request still
 * under way would fail on the first class that it had not yet needed. So all are loaded as the bundle stops. Waiting for
 * those requests instead would let one long download hold up the swap, and every new request with it.
 */
final class ClassPreloader implements SynchronousBundleListener {
    private static final Logger LOG = LoggerFactory.getLogger(ClassPreloader.class);
    private static final int MOST_CLASSES = 5_000;

    private final Bundle framework;

    private ClassPreloader(Bundle framework) {
        this.framework = framework;
    }

    static Subscription watch(BundleContext context) {
        ClassPreloader preloader = new ClassPreloader(context.getBundle(Constants.SYSTEM_BUNDLE_ID));
        context.addBundleListener(preloader);
        return () -> context.removeBundleListener(preloader);
    }

    @Override
    public void bundleChanged(BundleEvent event) {
        if (event.getType() != BundleEvent.STOPPING || framework.getState() == Bundle.STOPPING) {
            return;
        }
        BundleWiring wiring = event.getBundle().adapt(BundleWiring.class);
        // A plain jar has a loader of its own, which stays open for as long as it is needed.
        if (wiring != null && !Jar.isPlain(event.getBundle())) {
            wiring
                    .listResources(
                            "/", "*.class", BundleWiring.LISTRESOURCES_LOCAL | BundleWiring.LISTRESOURCES_RECURSE)
                    .stream()
                    .limit(MOST_CLASSES)
                    .forEach(file -> load(wiring.getClassLoader(), file));
        }
    }

    private static void load(ClassLoader loader, String file) {
        try {
            loader.loadClass(
                    file.substring(0, file.length() - ".class".length()).replace('/', '.'));
        } catch (ClassNotFoundException | LinkageError e) {
            LOG.debug("{} cannot be loaded, so no request can come to need it", file, e);
        }
    }
}
