package dev.gangway.core.deploy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.wiring.BundleWiring;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the class loader of each deployed jar, from its bundle's start until the last of its code has run. */
final class JarLoaders implements SynchronousBundleListener {
    private static final Logger LOG = LoggerFactory.getLogger(JarLoaders.class);

    private final Map<Bundle, ClassLoader> loaders = new ConcurrentHashMap<>();
    private final Function<Bundle, CompletableFuture<Void>> idle;

    /** {@code idle} tells when a bundle's code has stopped running. */
    JarLoaders(Function<Bundle, CompletableFuture<Void>> idle) {
        this.idle = idle;
    }

    /** Returns the loader of the classes of any bundle that has been resolved. */
    ClassLoader of(Bundle bundle) {
        return Jar.isDeployed(bundle) ? loaders.computeIfAbsent(bundle, JarLoaders::open) : frameworks(bundle);
    }

    @Override
    public void bundleChanged(BundleEvent event) {
        Bundle bundle = event.getBundle();
        if (event.getType() == BundleEvent.STARTING && Jar.isDeployed(bundle)) {
            JdbcDrivers.register(bundle, of(bundle));
        } else if (event.getType() == BundleEvent.UNRESOLVED) {
            Optional.ofNullable(loaders.remove(bundle))
                    .ifPresent(loader -> idle.apply(bundle).thenRun(() -> close(bundle, loader)));
        }
    }

    /** Closes the loaders that are left, since a test kit's JVM outlives its sites. */
    void closeAll() {
        loaders.forEach(JarLoaders::close);
        loaders.clear();
    }

    private static ClassLoader frameworks(Bundle bundle) {
        return bundle.adapt(BundleWiring.class).getClassLoader();
    }

    private static ClassLoader open(Bundle bundle) {
        try {
            return Jar.isPlain(bundle) ? new PlainJarLoader(bundle) : frameworks(bundle);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void close(Bundle bundle, ClassLoader loader) {
        JdbcDrivers.deregister(bundle, loader);
        try {
            if (loader instanceof PlainJarLoader plain) {
                plain.close();
            }
        } catch (IOException e) {
            LOG.warn("the jar of {} cannot be closed: {}", bundle.getSymbolicName(), e.toString());
        }
    }
}
