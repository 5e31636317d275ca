package dev.gangway.core.deploy;

import dev.gangway.api.portlet.Portlet;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleReference;
import org.osgi.framework.wiring.BundleWiring;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads a plain jar as a class path would. Felix's own loader gives resources {@code bundle:} URLs, which libraries that
 * scan packages cannot follow. This one gives {@code jar:file:} URLs.
 *
 * <p>It looks for a class in this order: the daemon's portlet API and SLF4J, the JDK, the jar, and last what the daemon
 * and the deployed bundles export.
 */
final class PlainJarLoader extends URLClassLoader implements BundleReference {
    private static final Logger LOG = LoggerFactory.getLogger(PlainJarLoader.class);
    private static final ClassLoader JDK = getPlatformClassLoader();

    static {
        registerAsParallelCapable();
    }

    private final Bundle bundle;
    private final URL jar;

    PlainJarLoader(Bundle bundle) throws IOException {
        // The parent is never asked for a class or a resource. ServiceLoader needs it to find all the JDK's providers.
        super(new URL[0], getSystemClassLoader());
        this.bundle = bundle;
        this.jar = Jar.copyOf(bundle).toUri().toURL();
        addURL(jar);
    }

    @Override
    public Bundle getBundle() {
        return bundle;
    }

    /** Whether the jar's code has needed this class so far. */
    boolean hasLoaded(String name) {
        return findLoadedClass(name) != null;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            return from(sharedLoaderOf(name), name)
                    .or(() -> own(name))
                    .or(() -> exported(name))
                    .orElseThrow(() -> new ClassNotFoundException(name));
        }
    }

    /** Returns the loader whose class comes before the jar's own copy of it. */
    private static ClassLoader sharedLoaderOf(String name) {
        if (name.startsWith(Portlet.class.getPackageName() + ".")) {
            return Portlet.class.getClassLoader();
        }
        return name.startsWith("org.slf4j.") ? Logger.class.getClassLoader() : JDK;
    }

    private static Optional<Class<?>> from(ClassLoader loader, String name) {
        try {
            return Optional.of(loader.loadClass(name));
        } catch (ClassNotFoundException e) {
            return Optional.empty();
        }
    }

    private Optional<Class<?>> own(String name) {
        try {
            return Optional.of(findClass(name));
        } catch (ClassNotFoundException e) {
            return Optional.empty();
        }
    }

    private Optional<Class<?>> exported(String name) {
        return imports().flatMap(loader -> from(loader, name));
    }

    /** Returns the bundle's loader, which imports any package on demand, unless the bundle has been uninstalled. */
    private Optional<ClassLoader> imports() {
        return Optional.ofNullable(bundle.adapt(BundleWiring.class)).map(BundleWiring::getClassLoader);
    }

    @Override
    public @Nullable URL getResource(String name) {
        return Optional.ofNullable(JDK.getResource(name))
                .or(() -> Optional.ofNullable(findResource(name)))
                .or(() -> importedResource(name))
                .orElse(null);
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
        List<URL> found = Collections.list(JDK.getResources(name));
        found.addAll(Collections.list(findResources(name)));
        if (found.isEmpty()) {
            importedResource(name).ifPresent(found::add);
        }
        return Collections.enumeration(found);
    }

    /** Felix would also find the service files of the daemon's own libraries, which are none of the jar's business. */
    private Optional<URL> importedResource(String name) {
        return imports().filter(loader -> !name.startsWith("META-INF/")).map(loader -> loader.getResource(name));
    }

    /** Also closes the files that the JDK has opened for the URLs of resources, and would keep open for ever. */
    @Override
    public void close() throws IOException {
        super.close();
        // The URLs of a multi-release jar have the fragment, and the JDK opens the file again for them.
        for (String fragment : List.of("", "#runtime")) {
            var connection = (JarURLConnection)
                    URI.create("jar:" + jar + "!/" + fragment).toURL().openConnection();
            try {
                connection.getJarFile().close();
            } catch (IOException e) {
                LOG.debug("{} was not open, and has been deleted", jar, e);
            }
        }
    }
}
