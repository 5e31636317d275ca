package dev.gangway.core.deploy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.text.Key;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Predicate;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.util.tracker.BundleTracker;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Registers the portlets that a bundle names in {@code META-INF/services} whenever it starts: all of them, or none. They
 * are the bundle's own services, so they go when it stops.
 */
final class PortletRegistrar extends BundleTracker<Optional<BadJar>> {
    static final String SERVICES_FILE = "META-INF/services/" + Portlet.class.getName();

    private static final Logger LOG = LoggerFactory.getLogger(PortletRegistrar.class);

    PortletRegistrar(BundleContext context) {
        super(context, Bundle.ACTIVE, null);
    }

    @Override
    public Optional<BadJar> addingBundle(Bundle bundle, BundleEvent event) {
        try {
            if (bundle.getEntry(SERVICES_FILE) != null) {
                List<Portlet> portlets = construct(bundle);
                checkKeys(bundle, portlets);
                portlets.forEach(portlet -> bundle.getBundleContext().registerService(Portlet.class, portlet, null));
            }
            return Optional.empty();
        } catch (BadJar bad) {
            LOG.warn("the bundle {} offers no portlets: {}", bundle.getSymbolicName(), bad.reason());
            return Optional.of(bad);
        }
    }

    /** The keys of the portlets of a bundle that has started, however it registered them. */
    List<Key> keysOf(Bundle bundle) throws BadJar {
        Optional<BadJar> failure = requireNonNullElse(getObject(bundle), Optional.empty());
        if (failure.isPresent()) {
            throw failure.get();
        }
        return checkKeys(bundle, registered(bundle::equals).keySet());
    }

    private static List<Portlet> construct(Bundle bundle) throws BadJar {
        ClassLoader loader = bundle.adapt(BundleWiring.class).getClassLoader();
        try {
            return ServiceLoader.load(Portlet.class, loader).stream()
                    .map(ServiceLoader.Provider::get)
                    .toList();
        } catch (UnsupportedClassVersionError e) {
            throw new BadJar(
                    "was compiled for a newer Java",
                    "compile it with --release " + Runtime.version().feature());
        } catch (ServiceConfigurationError | LinkageError | RuntimeException e) {
            throw new BadJar(
                    "a portlet cannot be made (" + BadJar.describe(e) + ")",
                    "name public classes whose constructors take nothing and succeed, and put all they need in the jar");
        }
    }

    private List<Key> checkKeys(Bundle bundle, Collection<Portlet> portlets) throws BadJar {
        Map<Key, String> owners = new HashMap<>();
        registered(other -> !Jar.areVersions(other, bundle)).forEach((portlet, other) -> {
            try {
                owners.put(keyOf(portlet), "the bundle " + other.getSymbolicName());
            } catch (BadJar bad) {
                LOG.debug("a portlet of {} holds no key", other, bad);
            }
        });
        List<Key> keys = new ArrayList<>();
        for (Portlet portlet : portlets) {
            Key key = keyOf(portlet);
            String name = portlet.getClass().getName();
            String owner = owners.put(key, name);
            if (owner != null) {
                throw BadJar.forNow(name + " has the key " + key + ", and so has " + owner, "change or remove one");
            }
            keys.add(key);
        }
        return keys.stream().sorted().toList();
    }

    private static Key keyOf(Portlet portlet) throws BadJar {
        String name = portlet.getClass().getName();
        try {
            String key = requireNonNull(portlet.key(), "key() is null");
            portlet.sales().forEach(line -> requireNonNull(line, "a sales line is null"));
            if (!Key.isValid(key)) {
                throw new BadJar(
                        name + " has the key \"" + key + "\"", "use only letters, digits, minus and underscore");
            }
            return new Key(key);
        } catch (RuntimeException | LinkageError e) {
            throw new BadJar(name + " does not tell its key and sales (" + BadJar.describe(e) + ")", "mend it");
        }
    }

    /** Getting a service makes Declarative Services construct it. One that cannot be constructed is left out. */
    private Map<Portlet, Bundle> registered(Predicate<Bundle> from) {
        Map<Portlet, Bundle> found = new LinkedHashMap<>();
        for (ServiceReference<Portlet> reference : references()) {
            Bundle owner = reference.getBundle();
            Portlet portlet = owner != null && from.test(owner) ? context.getService(reference) : null;
            if (portlet != null) {
                found.put(portlet, owner);
            }
        }
        return found;
    }

    private Collection<ServiceReference<Portlet>> references() {
        try {
            return context.getServiceReferences(Portlet.class, null);
        } catch (InvalidSyntaxException e) {
            throw new AssertionError("there is no filter", e);
        }
    }
}
