package dev.gangway.core.deploy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.sql.Driver;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.osgi.framework.Bundle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Registers the JDBC drivers in a deployed jar as it starts, and deregisters them once it has gone. Left to itself,
 * {@code DriverManager} looks for drivers once in the life of the JVM, and keeps each one's class loader for ever.
 */
final class JdbcDrivers {
    private static final Logger LOG = LoggerFactory.getLogger(JdbcDrivers.class);

    private JdbcDrivers() {}

    /** A driver registers itself when its class is initialised. */
    static void register(Bundle bundle, ClassLoader loader) {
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

    static void deregister(Bundle bundle, ClassLoader loader) {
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
