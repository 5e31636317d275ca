package dev.gangway.core.deploy;

import static java.util.stream.Collectors.joining;

import dev.gangway.core.deploy.Installer.Running;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.Bundle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves the users of a replaced bundle's packages to its successor. A bundle's wires never change, so each user is started
 * again beside itself, as in any swap. Until they have all moved, the replaced bundle is kept running for them.
 */
final class Rewiring {
    private static final Logger LOG = LoggerFactory.getLogger(Rewiring.class);

    private final Installer installer;
    private final BundleUsers users;
    private final Map<String, Running> running;

    /** The jars that have been replaced or removed and are still in use. The latest is first, so users precede providers. */
    private final Deque<Running> outdated = new ArrayDeque<>();

    /** What the log has last said of each outdated jar whose users cannot move. */
    private final Map<Running, String> warnings = new ConcurrentHashMap<>();

    /** {@code running} is the jar that runs under each name. This class replaces those that it starts again. */
    Rewiring(Installer installer, BundleUsers users, Map<String, Running> running) {
        this.installer = installer;
        this.users = users;
        this.running = running;
    }

    /** Takes a jar whose successor is running. It is uninstalled now, or else once its users have moved. */
    void replaced(Running old) {
        installer.dismiss(old.bundle());
        outdated.addFirst(old);
        uninstallUnused();
    }

    /** Takes a jar that has no successor. Its services end now, while its users keep its classes. */
    void removed(Running old) {
        installer.uninstall(List.of(old.bundle()));
        outdated.addFirst(old);
        uninstallUnused();
    }

    /** Moves the users of one outdated jar, and tells whether there was one whose users could move. */
    boolean moveUsers() {
        uninstallUnused();
        return List.copyOf(outdated).stream().anyMatch(this::moveUsers);
    }

    /** Tells which old version of a running jar is still in use, and why. Any thread may ask. */
    Optional<String> warning(Running successor) {
        return warnings.entrySet().stream()
                .filter(each -> Jar.areVersions(each.getKey().bundle(), successor.bundle()))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    private boolean moveUsers(Running old) {
        List<Bundle> wired = usersOf(old);
        if (wired.isEmpty()) {
            return false;
        }
        Optional<Running> successor = running.values().stream()
                .filter(each -> Jar.areVersions(each.bundle(), old.bundle()))
                .findFirst();
        if (successor.isEmpty()) {
            return warn(old, "its jar has gone; put a version of it back before the daemon restarts, or remove them");
        }
        Jar next = successor.get().jar();
        List<Running> movable = wired.stream()
                .filter(bundle -> bundle.getState() == Bundle.ACTIVE)
                .flatMap(bundle -> runningAs(bundle).stream())
                .toList();
        if (movable.size() < wired.size()) {
            return warn(
                    old,
                    "one of them is stopped, or is not from the deploy folder; a restart is needed to use " + next);
        }
        try {
            installer.restart(movable).forEach((before, after) -> {
                running.put(after.jar().name(), after);
                installer.dismiss(before.bundle());
                outdated.addFirst(before);
                LOG.info("{} has been started again, to use {}", after.jar(), next);
            });
        } catch (BadJar bad) {
            return warn(
                    old,
                    "with " + next + ", " + bad.reason() + ". Do that, or go back to " + old.jar()
                            + ", before the daemon restarts");
        }
        uninstallUnused();
        return true;
    }

    /** Returns false, since no user has moved. */
    private boolean warn(Running old, String why) {
        String names = usersOf(old).stream().map(Bundle::getSymbolicName).collect(joining(", "));
        String warning = old.jar() + " is still in use by " + names + ": " + why;
        if (!warning.equals(warnings.put(old, warning))) {
            LOG.warn("{}", warning);
        }
        return false;
    }

    /** Returns the users of a jar's packages, the oldest first, without those that are on their way out themselves. */
    private List<Bundle> usersOf(Running old) {
        return users.ofPackages(old.bundle()).stream()
                .filter(bundle -> Jar.isDeployed(bundle)
                        ? runningAs(bundle).isPresent()
                        : bundle.getState() != Bundle.UNINSTALLED)
                .sorted(Comparator.comparingLong(Bundle::getBundleId))
                .toList();
    }

    private Optional<Running> runningAs(Bundle bundle) {
        return running.values().stream()
                .filter(each -> each.bundle().equals(bundle))
                .findFirst();
    }

    private void uninstallUnused() {
        List<Running> unused = outdated.stream().filter(old -> !isInUse(old)).toList();
        outdated.removeAll(unused);
        unused.forEach(warnings::remove);
        installer.uninstall(unused.stream().map(Running::bundle).toList());
    }

    /**
     * A jar's services are in use too while their user shares an outdated package with it. That user cannot see the
     * successor's services, whose classes come from the new package.
     */
    private boolean isInUse(Running old) {
        Set<Bundle> clients = users.ofServices(old.bundle());
        return !usersOf(old).isEmpty()
                || outdated.stream()
                        .filter(api -> users.ofPackages(api.bundle()).contains(old.bundle()))
                        .anyMatch(api -> usersOf(api).stream().anyMatch(clients::contains));
    }
}
