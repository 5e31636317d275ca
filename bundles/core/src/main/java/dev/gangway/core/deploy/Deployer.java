package dev.gangway.core.deploy;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsCheck;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Key;
import dev.gangway.core.deploy.Installer.Running;
import dev.gangway.core.settings.SettingsOwnerTracker;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.site.Daemon;
import dev.gangway.internal.site.Distribution;
import dev.gangway.internal.status.Deployment;
import dev.gangway.internal.status.Deployments;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps what runs in step with the deploy folder. Under each symbolic name, the newest jar that works is the one that
 * runs. A new one is started before the old is stopped, so there is no moment with neither.
 */
public final class Deployer implements Deployments, Checker, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Deployer.class);

    private final Daemon.Launch launch;
    private final JarCopies copies;
    private final JarFolder folder;
    private final Installer installer;
    private final PortletInstances portlets;
    private final SettingsTrial trial;
    private final TakenKeys takenKeys;
    private final Rewiring rewiring;
    private final Map<Path, Offer> offers = new ConcurrentSkipListMap<>();
    private final Map<String, Running> running = new ConcurrentHashMap<>();
    private FileStamp settingsFile;
    private boolean settingsApplied;
    private boolean swapping;
    private Phase phase = Phase.FIRST_JARS;
    private volatile boolean closed;

    /** How far the daemon's start has come. The log tells nothing of a jar until that is certain. */
    private enum Phase {
        /** A jar that is refused may yet start, once the others have. */
        FIRST_JARS,
        /** A jar that runs may yet be refused, once the keys of the site's own portholes are known. */
        AWAITING_SITE,
        FOLLOWING
    }

    public Deployer(
            Daemon.Launch launch,
            BundleContext context,
            Distribution distribution,
            ServiceComponentRuntime runtime,
            SettingsOwnerTracker owners,
            PortletServices services) {
        this.launch = launch;
        this.copies = new JarCopies(launch.state().resolve("deploy"));
        this.folder = new JarFolder(launch.home().resolve("deploy"));
        this.takenKeys = new TakenKeys(context);
        this.portlets = new PortletInstances(context, services, takenKeys);
        this.trial = new SettingsTrial(owners, launch.home());
        this.installer = new Installer(context, distribution, runtime, portlets, trial, copies);
        this.rewiring = new Rewiring(installer, new BundleUsers(context), running);
        this.settingsFile = FileStamp.of(launch.home().resolve(Settings.FILE));
    }

    /** Deploys the jars that are there at the start. The settings are not checked yet, since the jars may own keys. */
    public synchronized void begin(RawTable unchecked) {
        portlets.reconfigure(new SettingsCheck().open(unchecked, launch.home()).checked());
        follow();
        tolerateIncomplete();
        phase = Phase.AWAITING_SITE;
        offers.values().forEach(offer -> offer.refusal().ifPresent(bad -> logRefusal(offer.file(), bad)));
    }

    /**
     * A jar that lacks a class may have served for years without needing it. So at the start it runs if no other version of
     * it does, as then there is nothing better to protect.
     */
    private void tolerateIncomplete() {
        List<Jar> incomplete = offers.values().stream()
                .filter(offer -> offer.refusal().filter(BadJar::isIncomplete).isPresent())
                .flatMap(offer -> offer.jar().stream())
                .filter(jar -> !running.containsKey(jar.name()))
                .toList();
        if (!incomplete.isEmpty()) {
            incomplete.forEach(installer::tolerate);
            settle(true);
        }
    }

    /** Call it once the engine has found the site's own portholes. */
    public synchronized void siteLoaded() {
        followKeys();
        phase = Phase.FOLLOWING;
        running.values().stream()
                .sorted(Comparator.comparing(each -> each.jar().source()))
                .forEach(this::announce);
    }

    /**
     * Refuses each jar whose portlets have all lost their keys to portholes of the site's, and tries again those whose keys
     * may have come free. A jar with another portlet, or with packages or other services, goes on running.
     */
    private void followKeys() {
        if (!takenKeys.refresh()) {
            return;
        }
        Map<Key, String> taken = takenKeys.current();
        for (Running each : List.copyOf(running.values())) {
            if (!each.portlets().isEmpty()
                    && taken.keySet().containsAll(each.portlets())
                    && each.bundle().getState() == Bundle.ACTIVE
                    && Installer.servesOnlyPortlets(each.bundle())) {
                // Its next trial, which follows at once, fails and records why.
                retire(each);
            }
        }
        settle(true);
    }

    /** Takes up settings that have passed their checks, unless a portlet fails to start with them. */
    public synchronized Optional<Problem> apply(Settings settings) {
        Optional<Problem> refusal = portlets.reconfigure(settings.table());
        if (refusal.isEmpty()) {
            settingsApplied = trial.setInForce(settings.table().raw());
        }
        return refusal;
    }

    /** Keeps an edit to the settings from being judged by a jar that is itself on trial. */
    public synchronized void betweenTrials(Runnable work) {
        work.run();
    }

    /** Deploys what has changed. Replacements for shipped bundles wait for {@link #allowSwaps}. */
    public synchronized void follow() {
        if (closed) {
            return;
        }
        followKeys();
        JarFolder.Changes changes = folder.settled();
        List<Running> lost = running.values().stream()
                .filter(each -> each.bundle().getState() == Bundle.UNINSTALLED)
                .toList();
        FileStamp now = FileStamp.of(launch.home().resolve(Settings.FILE));
        boolean edited = settingsApplied || !now.equals(settingsFile);
        settingsApplied = false;
        settingsFile = now;
        if (changes.isEmpty() && lost.isEmpty() && !edited) {
            sweep();
            return;
        }
        changes.removed().forEach(offers::remove);
        changes.written().forEach(this::take);
        for (Running each : lost) {
            offers.computeIfPresent(
                    each.jar().source(),
                    (file, offer) -> refused(
                            file, Optional.empty(), new BadJar("was uninstalled", "touch it to deploy it again")));
            retire(each);
        }
        settle(edited);
        changes.written().forEach(this::tellIfSuperseded);
    }

    /** Whoever has copied a jar looks in the log for what became of it. */
    private void tellIfSuperseded(Path file) {
        Optional.ofNullable(offers.get(file))
                .flatMap(offer -> offer.describe(running, rewiring::warning))
                .filter(deployment -> deployment.state() == Deployment.State.SUPERSEDED)
                .ifPresent(deployment -> tell(launch.display(file) + " is superseded " + deployment.detail()
                        + "; to run it, remove that file or raise its version"));
    }

    /** A daemon calls it once its listeners are open: only then can a replacement show that it works. */
    public synchronized void allowSwaps() {
        if (!swapping) {
            swapping = true;
            settle(false);
        }
    }

    private void take(Path file) {
        try {
            offers.put(file, Offer.of(copies.take(file)));
        } catch (BadJar bad) {
            offers.put(file, refused(file, Optional.empty(), bad));
        }
    }

    /** One jar may need another, or need another gone, so those refused are tried again after each success. */
    private void settle(boolean retryAll) {
        Set<Jar> tried = new HashSet<>();
        offers.values().stream()
                .filter(offer -> !retryAll && offer.refusal().isPresent())
                .forEach(offer -> offer.jar().ifPresent(tried::add));
        boolean changed;
        do {
            changed = false;
            for (String name : names()) {
                changed |= settle(name, tried);
            }
            tried.clear();
            changed = changed || rewiring.moveUsers();
        } while (changed);
        sweep();
    }

    /**
     * A jar that has overwritten a running one comes first, so that the old stays if it fails, whatever their names. Then
     * what runs, so that a jar which has gone gives up its keys before a new one asks for them.
     */
    private Set<String> names() {
        Set<String> names = new LinkedHashSet<>();
        for (Running each : running.values()) {
            Optional.ofNullable(offers.get(each.jar().source()))
                    .flatMap(Offer::jar)
                    .filter(heir -> !heir.equals(each.jar()))
                    .ifPresent(heir -> names.add(heir.name()));
        }
        names.addAll(running.keySet());
        offers.values().forEach(offer -> offer.jar().map(Jar::name).ifPresent(names::add));
        names.removeIf(name -> !swapping && Installer.isSwappable(name));
        return names;
    }

    /** Runs the newest jar of this name that works, and tells whether that changed anything. */
    private boolean settle(String name, Set<Jar> tried) {
        Running old = running.get(name);
        List<Jar> candidates = Stream.concat(
                        offers.values().stream().flatMap(offer -> offer.jar().stream()),
                        Stream.ofNullable(old).map(Running::jar))
                .filter(jar -> jar.name().equals(name))
                .distinct()
                .toList();
        for (Jar jar : inOrderOfTrial(candidates, old)) {
            if (old != null && jar.equals(old.jar())) {
                if (isWanted(jar)) {
                    return false;
                }
            } else if (tried.add(jar) && replace(old, jar)) {
                return true;
            }
        }
        if (old != null) {
            retire(old);
        }
        return old != null;
    }

    /** The newest first, but a file's old content comes after its new, whatever their versions. */
    private static List<Jar> inOrderOfTrial(List<Jar> candidates, @Nullable Running old) {
        List<Jar> order = new ArrayList<>(candidates);
        order.sort(Jar.NEWEST_FIRST);
        for (Jar jar : candidates) {
            if (old != null
                    && jar.source().equals(old.jar().source())
                    && order.indexOf(jar) > order.indexOf(old.jar())) {
                order.remove(old.jar());
                order.add(order.indexOf(jar) + 1, old.jar());
            }
        }
        return order;
    }

    /** Whether a running jar's file still holds it, or holds nothing that works. */
    private boolean isWanted(Jar jar) {
        Offer offer = offers.get(jar.source());
        return offer != null && (offer.refusal().isPresent() || offer.jar().equals(Optional.of(jar)));
    }

    private boolean replace(@Nullable Running old, Jar jar) {
        Running fresh;
        try {
            fresh = installer.start(jar, old);
        } catch (BadJar bad) {
            offers.put(jar.source(), refused(jar.source(), bad.isPassing() ? Optional.of(jar) : Optional.empty(), bad));
            return false;
        }
        running.put(jar.name(), fresh);
        offers.put(jar.source(), Offer.of(jar));
        if (old != null) {
            rewiring.replaced(old);
        }
        installer.stopShipped(fresh);
        announce(fresh);
        return true;
    }

    private void announce(Running fresh) {
        String file = launch.display(fresh.jar().source());
        tell(file + ": " + fresh.jar() + " is live" + listed(fresh.portlets()));
        if (phase == Phase.FOLLOWING) {
            fresh.flaw().ifPresent(flaw -> LOG.warn("{} runs, but {}", file, flaw.reason()));
        }
    }

    private void retire(Running old) {
        installer.startShipped(old);
        running.remove(old.jar().name());
        rewiring.removed(old);
        String sequel = Installer.isSwappable(old.jar().name()) ? "; the shipped one is back" : "";
        tell(launch.display(old.jar().source()) + ": " + old.jar() + " is withdrawn" + sequel);
    }

    /** A jar that is tried again and fails in the same way is not logged again. */
    private Offer refused(Path file, Optional<Jar> jar, BadJar bad) {
        Offer before = offers.get(file);
        if (before != null
                && jar.isPresent()
                && before.jar().equals(jar)
                && before.refusal().map(BadJar::reason).equals(Optional.of(bad.reason()))) {
            return before;
        }
        if (phase != Phase.FIRST_JARS) {
            logRefusal(file, bad);
        }
        return new Offer(file, jar, Optional.of(bad), Instant.now());
    }

    private void logRefusal(Path file, BadJar bad) {
        LOG.error("{} is refused: {}", launch.display(file), bad.reason(), bad.getCause());
    }

    private void tell(String news) {
        if (launch.purpose() == Site.Purpose.SERVE && phase == Phase.FOLLOWING) {
            LOG.info("{}", news);
        }
    }

    private static String listed(List<Key> keys) {
        return keys.isEmpty() ? "" : keys.stream().map(Key::text).collect(joining(", ", ", serving ", ""));
    }

    private void sweep() {
        Set<Path> needed = new HashSet<>(installer.copiesInUse());
        offers.values().forEach(offer -> offer.jar().map(Jar::copy).ifPresent(needed::add));
        running.values().forEach(each -> needed.add(each.jar().copy()));
        copies.keepOnly(needed);
    }

    @Override
    public List<Deployment> all() {
        return offers.values().stream()
                .flatMap(offer -> offer.describe(running, rewiring::warning).stream())
                .toList();
    }

    @Override
    public List<Problem> checkContent(Settings settings) {
        return offers.values().stream()
                .flatMap(offer ->
                        offer.fault(running).map(bad -> bad.at(new Place(launch.display(offer.file()), 0))).stream())
                .toList();
    }

    @Override
    public void close() {
        closed = true;
        installer.close();
        takenKeys.close();
    }
}
