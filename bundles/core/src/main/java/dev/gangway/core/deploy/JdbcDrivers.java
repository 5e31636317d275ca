package dev.gangway.core.deploy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.sql.Driver;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.wiring.BundleWiring;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Registers the JDBC drivers in a deployed jar as it starts, and deregisters them once it has gone. Left to itself,
 * {@code DriverManager} looks for drivers once in the life of the JVM, and keeps each one's class loader for ever.
 */
final class JdbcDrivers implements SynchronousBundleListener {
    private static final Logger LOG = LoggerFactory.getLogger(JdbcDrivers.class);

    private final Map<Bundle, ClassLoader> loaders = new ConcurrentHashMap<>();
    private final Function<Bundle, CompletableFuture<Void>> idle;

    /** {@code idle} tells when a bundle's code has stopped running. */
    JdbcDrivers(Function<Bundle, CompletableFuture<Void>> idle) {
        this.idle = idle;
    }

    @Override
    public void bundleChanged(BundleEvent event) {
        Bundle bundle = event.getBundle();
        if (event.getType() == BundleEvent.STARTING && Jar.isDeployed(bundle)) {
            ClassLoader loader = bundle.adapt(BundleWiring.class).getClassLoader();
            loaders.put(bundle, loader);
            register(bundle, loader);
        } else if (event.getType() == BundleEvent.UNRESOLVED) {
            Optional.ofNullable(loaders.remove(bundle))
                    .ifPresent(loader -> idle.apply(bundle).thenRun(() -> deregister(bundle, loader)));
        }
    }

    /** A driver registers itself when its class is initialised. */
    private static void register(Bundle bundle, ClassLoader loader) {
        try {
            ContextClassLoader.call(loader, () -> ServiceLoader.load(Driver.class, loader).stream()
                    .map(ServiceLoader.Provider::get)
                    .toList());
        } catch (Exception | ServiceConfigurationError | LinkageError e) {
            LOG.warn(
                    "a JDBC driver of {} cannot be loaded ({}); put all of it in the jar",
                    bundle.getSymbolicName(),
                    BadJar.describe(e));
        }
    }

    private static void deregister(Bundle bundle, ClassLoader loader) {
        try {
            ((Runnable) new ChildLoader(loader)
                            .copyOf(JdbcDeregistration.class)
                            .getConstructor()
                            .newInstance())
                    .run();
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
            LOG.warn("the JDBC drivers of {} stay registered: {}", bundle.getSymbolicName(), BadJar.describe(e));
        }
    }

    /** Sees a jar's classes, and the JDK's even when Felix has closed that jar. */
    private static final class ChildLoader extends ClassLoader {
        ChildLoader(ClassLoader parent) {
            super(parent);
        }

        Class<?> copyOf(Class<?> type) throws IOException {
            try (InputStream in = requireNonNull(type.getResourceAsStream(type.getSimpleName() + ".class"))) {
                byte[] code = in.readAllBytes();
                return defineClass(type.getName(), code, 0, code.length);
            }
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            return name.startsWith("java.") ? getPlatformClassLoader().loadClass(name) : super.loadClass(name, resolve);
        }
    }
}
