package dev.gangway.core.settings;

import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.SettingsReader;
import dev.gangway.api.site.SettingsTable;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.osgi.framework.Bundle;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/**
 * Follows the services that own keys. One whose bundle is only stopped goes on counting, so that an edit made in the middle
 * of a swap is judged like any other.
 */
@Component(immediate = true, service = SettingsOwnerTracker.class)
public final class SettingsOwnerTracker {
    /** The newest first. */
    private final Deque<Owner> owners = new ArrayDeque<>();

    private final Set<Object> withdrawn = new HashSet<>();

    /** Of those with one {@code name}, one counts. */
    private record Owner(Object service, Object guarded, String name, Bundle bundle) {}

    private record GuardedReader(SettingsReader reader, Bundle bundle) implements SettingsReader {
        @Override
        public void read(SettingsTable site) {
            OwnerFailure.guard(bundle, () -> {
                reader.read(site);
                return site;
            });
        }
    }

    private record GuardedKind(RouteKind kind, Bundle bundle) implements RouteKind {
        @Override
        public String key() {
            return OwnerFailure.guard(bundle, kind::key);
        }

        @Override
        public Description readRoute(SettingsTable route) {
            return OwnerFailure.guard(bundle, () -> kind.readRoute(route));
        }
    }

    public SettingsOwners current() {
        return without(bundle -> false);
    }

    /** The owners as they would be if these bundles were gone. What one throws becomes an {@link OwnerFailure}. */
    public synchronized SettingsOwners without(Predicate<Bundle> gone) {
        forget(owner -> owner.bundle().getState() == Bundle.UNINSTALLED);
        Map<String, Object> byName = new LinkedHashMap<>();
        owners.stream()
                .filter(owner -> !gone.test(owner.bundle()))
                .sorted(Comparator.comparing(owner -> withdrawn.contains(owner.service())))
                .forEach(owner -> byName.putIfAbsent(owner.name(), owner.guarded()));
        return new SettingsOwners(only(RouteKind.class, byName.values()), only(SettingsReader.class, byName.values()));
    }

    private static <T> List<T> only(Class<T> type, Collection<Object> services) {
        return services.stream()
                .filter(type::isInstance)
                .map(type::cast)
                .distinct()
                .toList();
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addRouteKind(RouteKind kind, ServiceReference<RouteKind> reference) {
        GuardedKind guarded = new GuardedKind(kind, reference.getBundle());
        String key;
        try {
            key = guarded.key();
        } catch (OwnerFailure reportedWhenItIsAsked) {
            key = kind.getClass().getName();
        }
        add(new Owner(kind, guarded, "route " + key, reference.getBundle()));
    }

    synchronized void removeRouteKind(RouteKind kind) {
        withdrawn.add(kind);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addReader(SettingsReader reader, ServiceReference<SettingsReader> reference) {
        add(new Owner(
                reader,
                new GuardedReader(reader, reference.getBundle()),
                reader.getClass().getName(),
                reference.getBundle()));
    }

    synchronized void removeReader(SettingsReader reader) {
        withdrawn.add(reader);
    }

    private synchronized void add(Owner added) {
        forget(owner -> owner.bundle().equals(added.bundle()));
        owners.addFirst(added);
    }

    private void forget(Predicate<Owner> which) {
        owners.removeIf(owner -> withdrawn.contains(owner.service()) && which.test(owner));
        withdrawn.retainAll(owners.stream().map(Owner::service).toList());
    }
}
