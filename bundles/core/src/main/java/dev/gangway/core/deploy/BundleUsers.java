package dev.gangway.core.deploy;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.FrameworkWiring;

/** Finds the other bundles that depend on one, directly or through others. */
record BundleUsers(BundleContext context) {
    /** Returns the bundles that are wired to this one, and so keep its classes for as long as they are installed. */
    Set<Bundle> ofPackages(Bundle bundle) {
        FrameworkWiring framework =
                context.getBundle(Constants.SYSTEM_BUNDLE_ID).adapt(FrameworkWiring.class);
        Set<Bundle> users = new HashSet<>(framework.getDependencyClosure(List.of(bundle)));
        users.remove(bundle);
        return users;
    }

    /** Returns the deployed bundles that hold one of its services. */
    Set<Bundle> ofServices(Bundle bundle) {
        Set<Bundle> users = new HashSet<>();
        Deque<Bundle> providers = new ArrayDeque<>(List.of(bundle));
        while (!providers.isEmpty()) {
            directUsers(providers.remove())
                    .filter(Jar::isDeployed)
                    .filter(users::add)
                    .forEach(providers::add);
        }
        users.remove(bundle);
        return users;
    }

    private static Stream<Bundle> directUsers(Bundle provider) {
        try {
            return Stream.ofNullable(provider.getRegisteredServices())
                    .flatMap(Stream::of)
                    .flatMap(service -> Stream.ofNullable(service.getUsingBundles()))
                    .flatMap(Stream::of);
        } catch (IllegalStateException uninstalled) {
            return Stream.empty();
        }
    }
}
