package dev.gangway.core.deploy;

import java.util.Collection;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.Bundle;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWiring;

/**
 * Makes Felix wire a bundle as it would after a restart. Two versions of a jar are installed during a swap, and Felix by
 * itself prefers the one that is in use already, which is the one that is about to go.
 */
final class WiringRules implements ResolverHook {
    private final Set<Bundle> leaving = ConcurrentHashMap.newKeySet();

    /** Keeps further bundles from being wired to this one. */
    void hide(Bundle bundle) {
        leaving.add(bundle);
    }

    /** Undoes {@link #hide}. A bundle that has been uninstalled stays hidden. */
    void forget(Bundle bundle) {
        leaving.remove(bundle);
    }

    /** A bundle that imports on demand, and has begun to use an old version, takes its other packages from that too. */
    @Override
    public void filterMatches(BundleRequirement requirement, Collection<BundleCapability> candidates) {
        BundleRevision user = requirement.getRevision();
        if (candidates.stream().anyMatch(each -> isHidden(each, user) && isWired(user, each.getRevision()))) {
            candidates.removeIf(each -> !isWired(user, each.getRevision()));
        } else {
            candidates.removeIf(each -> isHidden(each, user));
        }
    }

    private boolean isHidden(BundleCapability capability, BundleRevision user) {
        Bundle provider = capability.getRevision().getBundle();
        return !provider.equals(user.getBundle())
                && Jar.isDeployed(provider)
                && (leaving.contains(provider)
                        || provider.getState() == Bundle.UNINSTALLED
                        || Jar.areVersions(provider, user.getBundle()));
    }

    private static boolean isWired(BundleRevision user, BundleRevision provider) {
        BundleWiring wiring = user.getWiring();
        return wiring != null
                && wiring.getRequiredWires(null).stream()
                        .anyMatch(wire -> wire.getProvider().equals(provider));
    }

    /** A singleton starts beside its old version, as every jar does. */
    @Override
    public void filterSingletonCollisions(BundleCapability singleton, Collection<BundleCapability> others) {
        if (Jar.isDeployed(singleton.getRevision().getBundle())) {
            others.clear();
        }
    }

    @Override
    public void filterResolvable(Collection<BundleRevision> candidates) {}

    @Override
    public void end() {}
}
