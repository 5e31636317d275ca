package dev.gangway.core.deploy;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.text.Key;
import dev.gangway.internal.web.LivePortlet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every portlet instance, from its making to its close. It holds no lock, since a portlet's code may hang. */
final class PortletInstances {
    private static final Logger LOG = LoggerFactory.getLogger(PortletInstances.class);

    /** How long runs are waited for before a service is taken from them. Declarative Services waits 5 s for its locks. */
    private static final Duration DRAIN_TIME = Duration.ofSeconds(3);

    private final BundleContext context;
    private final PortletServices services;
    private final TakenKeys takenKeys;
    private final RunHolds holds = new RunHolds();
    private final Set<PortletInstance> open = ConcurrentHashMap.newKeySet();

    /** Those that are given runs, the newest first. */
    private final Deque<PortletInstance> serving = new ConcurrentLinkedDeque<>();

    private final Map<PortletInstance, ServiceRegistration<LivePortlet>> registrations = new ConcurrentHashMap<>();
    private volatile SettingsTable settings = SettingsTable.EMPTY;

    PortletInstances(BundleContext context, PortletServices services, TakenKeys takenKeys) {
        this.services = services;
        this.takenKeys = takenKeys;
        this.context = context;
    }

    /** Makes an instance from each of one bundle's sources, and sees that their keys are free. None is started. */
    List<PortletInstance> make(Bundle bundle, List<PortletSource> sources) throws BadJar {
        Map<Key, String> owners = new HashMap<>(takenKeys.current());
        serving.stream()
                .filter(other -> !Jar.areVersions(other.source().bundle(), bundle))
                .forEach(other -> owners.put(
                        other.key(), "the bundle " + other.source().bundle().getSymbolicName()));
        List<PortletInstance> made = new ArrayList<>();
        for (PortletSource source : sources) {
            make(source, settings).ifPresent(made::add);
        }
        for (PortletInstance each : made) {
            String owner = owners.put(each.key(), each.className());
            if (owner != null) {
                throw BadJar.forNow(
                        each.className() + " has the key " + each.key() + ", and so has " + owner,
                        "change or remove one");
            }
        }
        return made;
    }

    private Optional<PortletInstance> make(PortletSource source, SettingsTable with) throws BadJar {
        Optional<Portlet> portlet = source.obtain();
        if (portlet.isEmpty()) {
            return Optional.empty();
        }
        PortletInstance instance = new PortletInstance(source, portlet.get(), with, services);
        open.add(instance);
        instance.closed().thenRun(() -> open.remove(instance));
        return Optional.of(instance);
    }

    /** Gives the runs of its key to an instance that has started. */
    void serve(PortletInstance instance) {
        instance.lease().ifPresent(lease -> {
            serving.addFirst(instance);
            registrations.put(instance, context.registerService(LivePortlet.class, new Service(instance), null));
            if (instance.isRetired()) {
                withdraw(instance);
            }
            holds.end(instance.key());
            lease.release();
        });
    }

    /**
     * Holds the new runs of some portlets, and waits a little for those under way. The hold on each ends when another
     * instance serves its key, when the result is closed, or after {@code limit}.
     */
    Subscription hold(Predicate<PortletSource> from, Duration limit) {
        List<PortletInstance> affected =
                serving.stream().filter(each -> from.test(each.source())).toList();
        List<Subscription> begun =
                affected.stream().map(each -> holds.begin(each.key(), limit)).toList();
        CompletableFuture.allOf(affected.stream().map(PortletInstance::idle).toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, DRAIN_TIME.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        return () -> begun.forEach(Subscription::close);
    }

    void withdraw(Predicate<PortletSource> from) {
        open.stream().filter(each -> from.test(each.source())).forEach(this::withdraw);
    }

    private void withdraw(PortletInstance instance) {
        Optional<LivePortlet.Lease> lease = instance.lease();
        instance.retire();
        // While its runs are held the key has to stay a porthole, or pages would show their fallback and not wait.
        Optional.ofNullable(registrations.remove(instance)).ifPresent(registration -> holds.of(instance.key())
                .ifPresentOrElse(hold -> hold.thenRun(registration::unregister), registration::unregister));
        serving.remove(instance);
        lease.ifPresent(LivePortlet.Lease::release);
    }

    /** Completes once the instances that are open now have been closed. */
    CompletableFuture<Void> closed(Predicate<PortletSource> from) {
        return CompletableFuture.allOf(open.stream()
                .filter(each -> from.test(each.source()))
                .map(PortletInstance::closed)
                .toArray(CompletableFuture<?>[]::new));
    }

    /** Starts afresh each portlet whose {@code env} is another in {@code edited}: all of them, or none, and says why. */
    Optional<Problem> reconfigure(SettingsTable edited) {
        Map<PortletInstance, PortletInstance> successors = new LinkedHashMap<>();
        for (PortletInstance old : serving) {
            try {
                if (!old.isConfiguredBy(edited)) {
                    PortletInstance fresh =
                            TimedStart.run(() -> make(old.source(), edited).orElseThrow(), this::withdraw);
                    successors.put(old, fresh);
                    start(fresh);
                }
            } catch (BadJar bad) {
                if (bad.getCause() != null) {
                    LOG.error("the portlet {} threw this when it was given its new env", old.key(), bad.getCause());
                }
                successors.forEach(this::revert);
                SettingsTable table =
                        edited.namedTables("porthole", each -> each).get(old.key());
                return Optional.of(bad.at(table == null ? Settings.PLACE : table.place("env")));
            }
        }
        settings = edited;
        successors.forEach(this::succeed);
        return Optional.empty();
    }

    /** The lease keeps an instance whose start is given up on from being closed in the middle of it. */
    private static void start(PortletInstance instance) throws BadJar {
        Optional<LivePortlet.Lease> lease = instance.lease();
        TimedStart.run(
                () -> {
                    try {
                        instance.start();
                        return instance;
                    } finally {
                        lease.ifPresent(LivePortlet.Lease::release);
                    }
                },
                late -> {});
    }

    private void succeed(PortletInstance old, PortletInstance fresh) {
        serve(fresh);
        if (!serving.contains(old)) {
            // Its bundle was stopped meanwhile.
            withdraw(fresh);
        }
        withdraw(old);
        LOG.info("the portlet {} has started with its new env", fresh.key());
    }

    private void revert(PortletInstance old, PortletInstance fresh) {
        withdraw(fresh);
        try {
            if (old.sharesItsObjectWith(fresh)) {
                start(old);
            }
        } catch (BadJar bad) {
            LOG.error("with the env that it had before, {}", bad.reason());
        }
    }

    private final class Service implements LivePortlet {
        private final PortletInstance instance;

        Service(PortletInstance instance) {
            this.instance = instance;
        }

        @Override
        public Key key() {
            return instance.key();
        }

        @Override
        public String name() {
            return instance.className() + " in " + instance.source().bundle().getSymbolicName();
        }

        @Override
        public List<String> sales() {
            return instance.sales();
        }

        /** An instance stops serving before it closes, so each turn of the loop finds a later one, or none. */
        @Override
        public Optional<Lease> lease() {
            // A service that has been withdrawn may have been deactivated, though some of its runs go on.
            boolean deactivated = instance.isRetired() && instance.source() instanceof PortletSource.Service;
            Optional<Lease> lease = deactivated ? Optional.empty() : instance.lease();
            while (lease.isEmpty()) {
                Optional<PortletInstance> successor = serving.stream()
                        .filter(each -> each.key().equals(key()))
                        .findFirst();
                if (successor.isEmpty()) {
                    break;
                }
                lease = successor.get().lease();
            }
            return lease.or(instance::lease);
        }

        /** The lease is taken before the hold is looked at, so a hold that begins meanwhile waits for this run. */
        @Override
        public CompletableFuture<Optional<Lease>> admit() {
            Optional<Lease> lease = lease();
            Optional<CompletableFuture<Void>> hold = holds.of(key());
            if (hold.isEmpty()) {
                // If a hold has ended just now, the first attempt came too early for the successor.
                return CompletableFuture.completedFuture(lease.or(this::lease));
            }
            lease.ifPresent(Lease::release);
            return hold.get().thenCompose(ended -> admit());
        }
    }
}
