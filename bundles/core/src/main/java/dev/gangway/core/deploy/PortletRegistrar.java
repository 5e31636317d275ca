package dev.gangway.core.deploy;

import dev.gangway.api.portlet.Portlet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.util.tracker.BundleTracker;
import org.osgi.util.tracker.ServiceTracker;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the portlets of each bundle, in its services file and among its OSGi services. They serve while it runs, unless it
 * is held: a jar on trial serves nothing until it has passed, and one that has been replaced only finishes its runs.
 */
final class PortletRegistrar implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PortletRegistrar.class);

    /** How long runs wait for a portlet whose component has lost a service, in case another takes that one's place. */
    private static final Duration RETURN_TIME = Duration.ofSeconds(5);

    private final BundleContext context;
    private final PortletInstances instances;
    private final JarLoaders loaders;
    private final Set<Bundle> held = ConcurrentHashMap.newKeySet();
    private final Map<ServiceReference<Portlet>, PortletSource> claimed = new ConcurrentHashMap<>();
    private final BundleTracker<Bundle> bundles;
    private final ServiceTracker<Portlet, Bundle> services;

    PortletRegistrar(BundleContext context, PortletInstances instances, JarLoaders loaders) {
        this.loaders = loaders;
        this.context = context;
        this.instances = instances;
        bundles = new BundleTracker<>(context, Bundle.ACTIVE, null) {
            @Override
            public Bundle addingBundle(Bundle bundle, BundleEvent event) {
                serveNamed(bundle);
                return bundle;
            }

            @Override
            public void removedBundle(Bundle bundle, BundleEvent event, Bundle same) {
                instances.withdraw(source -> source.bundle().equals(bundle));
            }
        };
        services = new ServiceTracker<>(context, Portlet.class, null) {
            @Override
            public Bundle addingService(ServiceReference<Portlet> service) {
                Bundle bundle = service.getBundle();
                if (bundle != null && !held.contains(bundle)) {
                    serve(bundle, claim(service, bundle).stream().toList());
                }
                return bundle;
            }

            @Override
            public void removedService(ServiceReference<Portlet> service, Bundle bundle) {
                Optional.ofNullable(claimed.remove(service)).ifPresent(gone -> {
                    // Declarative Services deactivates a component only once this method has returned.
                    if (bundle.getState() == Bundle.ACTIVE && !held.contains(bundle)) {
                        instances.hold(gone::equals, RETURN_TIME);
                    }
                    instances.withdraw(gone::equals);
                });
            }
        };
    }

    void open() {
        bundles.open();
        services.open();
    }

    /** Call it before the bundle starts. */
    void hold(Bundle bundle) {
        held.add(bundle);
    }

    /** The portlets of a held bundle. Getting a service makes Declarative Services construct it. */
    List<PortletInstance> make(Bundle bundle) throws BadJar {
        List<PortletSource> sources = new ArrayList<>(PortletSource.namedBy(bundle, loaders));
        sources.addAll(claimServices(bundle));
        return instances.make(bundle, sources);
    }

    /** Ends the trial of a bundle whose portlets have started. */
    void admit(Bundle bundle, List<PortletInstance> started) {
        started.forEach(instances::serve);
        held.remove(bundle);
        serve(bundle, claimServices(bundle));
    }

    /** Gives a bundle's portlets no more runs. The result completes once they have been closed. */
    CompletableFuture<Void> dismiss(Bundle bundle) {
        held.add(bundle);
        instances.withdraw(source -> source.bundle().equals(bundle));
        return instances.closed(source -> source.bundle().equals(bundle));
    }

    /** Call it once a dismissed bundle has been uninstalled. */
    void forget(Bundle bundle) {
        held.remove(bundle);
    }

    private List<PortletSource> claimServices(Bundle bundle) {
        return Stream.ofNullable(services.getServiceReferences())
                .flatMap(Stream::of)
                .filter(service -> bundle.equals(service.getBundle()))
                .flatMap(service -> claim(service, bundle).stream())
                .toList();
    }

    /** Nothing, if the service has been taken up already, or has gone. */
    private Optional<PortletSource> claim(ServiceReference<Portlet> service, Bundle bundle) {
        return Optional.ofNullable(context.getServiceObjects(service))
                .<PortletSource>map(objects -> new PortletSource.Service(bundle, objects))
                .filter(source -> claimed.putIfAbsent(service, source) == null);
    }

    private void serveNamed(Bundle bundle) {
        try {
            if (!held.contains(bundle)) {
                serve(bundle, PortletSource.namedBy(bundle, loaders));
            }
        } catch (BadJar bad) {
            complain(bundle, bad);
        }
    }

    /** All of them, or none. */
    private void serve(Bundle bundle, List<PortletSource> sources) {
        try {
            List<PortletInstance> made = sources.isEmpty() ? List.of() : instances.make(bundle, sources);
            for (PortletInstance each : made) {
                each.start();
            }
            made.forEach(instances::serve);
        } catch (BadJar bad) {
            instances.withdraw(sources::contains);
            complain(bundle, bad);
        }
    }

    private static void complain(Bundle bundle, BadJar bad) {
        LOG.error("a portlet of the bundle {} is not used: {}", bundle.getSymbolicName(), bad.reason(), bad.getCause());
    }

    @Override
    public void close() {
        services.close();
        bundles.close();
    }
}
