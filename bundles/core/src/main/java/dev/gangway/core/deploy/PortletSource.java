package dev.gangway.core.deploy;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.core.assets.PortletAssets;
import dev.gangway.internal.web.LivePortlet;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import org.osgi.framework.Bundle;
import org.osgi.framework.ServiceObjects;

/** Where the instances of one portlet come from, and where they go. */
sealed interface PortletSource {
    String SERVICES_FILE = "META-INF/services/" + Portlet.class.getName();

    Bundle bundle();

    /** Returns the jar or the folder that has the portlet's {@code static/} folder, if there is one. */
    default Optional<Path> assetSource() {
        return Jar.isDeployed(bundle()) && bundle().getEntryPaths(PortletAssets.FOLDER) != null
                ? Optional.of(Jar.copyOf(bundle()))
                : Optional.empty();
    }

    /** Nothing, if it is a service that has gone or has failed. */
    Optional<Portlet> obtain() throws BadJar;

    void dispose(Portlet portlet) throws Exception;

    /** The classes that a bundle names in its services file. */
    static List<PortletSource> namedBy(Bundle bundle, JarLoaders loaders) throws BadJar {
        if (bundle.getEntry(SERVICES_FILE) == null) {
            return List.of();
        }
        ClassLoader loader = loaders.of(bundle);
        return loading(loader, () -> ServiceLoader.load(Portlet.class, loader).stream()
                .<PortletSource>map(provider -> new Plain(bundle, provider))
                .toList());
    }

    /** A class in the services file. Gangway owns its instances. */
    record Plain(Bundle bundle, ServiceLoader.Provider<Portlet> provider) implements PortletSource {
        @Override
        public Optional<Portlet> obtain() throws BadJar {
            return Optional.of(loading(provider.type().getClassLoader(), provider::get));
        }

        @Override
        public void dispose(Portlet portlet) throws Exception {
            if (portlet instanceof AutoCloseable closeable) {
                closeable.close();
            }
        }
    }

    /** An OSGi service. Its bundle owns it, and gives the same object each time unless its scope is prototype. */
    record Service(Bundle bundle, ServiceObjects<Portlet> objects) implements PortletSource {
        @Override
        public Optional<Path> assetSource() {
            return objects.getServiceReference().getProperty(LivePortlet.ASSET_SOURCE) instanceof Path named
                    ? Optional.of(named)
                    : PortletSource.super.assetSource();
        }

        @Override
        public Optional<Portlet> obtain() {
            return Optional.ofNullable(objects.getService());
        }

        @Override
        public void dispose(Portlet portlet) {
            try {
                objects.ungetService(portlet);
            } catch (IllegalArgumentException | IllegalStateException unregistered) {
                // The framework has taken it back already.
            }
        }
    }

    private static <T> T loading(ClassLoader loader, Callable<T> work) throws BadJar {
        try {
            return ContextClassLoader.call(loader, work);
        } catch (UnsupportedClassVersionError e) {
            throw new BadJar(
                    "was compiled for a newer Java",
                    "compile it with --release " + Runtime.version().feature());
        } catch (ServiceConfigurationError | LinkageError | Exception e) {
            throw new BadJar(
                            "a portlet cannot be made (" + BadJar.describe(e) + ")",
                            "name public classes whose constructors take nothing and succeed, and put all they need in the jar")
                    .causedBy(e);
        }
    }
}
