package dev.gangway.core.deploy;

import static java.util.stream.Collectors.toSet;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.RouteHandler;
import dev.gangway.internal.site.Distribution;
import dev.gangway.internal.site.Sockets;
import dev.gangway.internal.web.CgiRunner;
import dev.gangway.internal.web.PageEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts a jar beside whatever it is to replace, and keeps it only if it works. */
final class Installer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Installer.class);
    private static final Duration USUAL_FINISH = Duration.ofSeconds(1);
    private static final Duration CLOSE_TIME = Duration.ofSeconds(10);

    /** The shipped bundles that can be replaced, each with what shows a replacement to be doing its job. */
    private static final Map<String, Duty> SWAPPABLE = Map.of(
            "dev.gangway.pgi", new Duty("provides", PageEngine.class, Bundle::getRegisteredServices),
            "dev.gangway.cgi", new Duty("provides", CgiRunner.class, Bundle::getRegisteredServices),
            "dev.gangway.backend", new Duty("provides", RouteHandler.class, Bundle::getRegisteredServices),
            "dev.gangway.gopher", new Duty("borrows", Sockets.class, Bundle::getServicesInUse));

    private final BundleContext context;
    private final Distribution distribution;
    private final ComponentCheck components;
    private final PortletRegistrar portlets;
    private final PortletInstances instances;
    private final SettingsTrial settings;
    private final JarLoaders loaders;
    private final JarCopies copies;
    private final BundleUsers users;
    private final WiringRules wiring = new WiringRules();
    private final Set<Jar> tolerated = ConcurrentHashMap.newKeySet();
    private final ServiceRegistration<ResolverHookFactory> wiringHook;

    private record Duty(String verb, Class<?> type, Function<Bundle, ServiceReference<?>[]> services) {
        /** Getting the service makes Declarative Services construct it, if it had put that off. */
        boolean isDoneBy(Bundle bundle, BundleContext context) {
            return Stream.ofNullable(services.apply(bundle))
                    .flatMap(Stream::of)
                    .filter(service -> List.of((String[]) service.getProperty(Constants.OBJECTCLASS))
                            .contains(type.getName()))
                    .anyMatch(service -> context.getService(service) != null);
        }
    }

    /**
     * A jar that has started.
     *
     * @param flaw what it would have been refused for, had it not been {@linkplain #tolerate tolerated}
     */
    record Running(Jar jar, Bundle bundle, List<Key> portlets, JarCode code, Optional<BadJar> flaw) {}

    /** A jar that has passed its trial, with its portlets, which serve nothing yet. */
    private record Proven(Running running, List<PortletInstance> portlets) {}

    Installer(
            BundleContext context,
            Distribution distribution,
            ServiceComponentRuntime runtime,
            PortletInstances instances,
            SettingsTrial settings,
            JarCopies copies) {
        this.copies = copies;
        this.users = new BundleUsers(context);
        this.wiringHook = context.registerService(ResolverHookFactory.class, triggers -> wiring, null);
        this.context = context;
        this.distribution = distribution;
        this.components = new ComponentCheck(runtime);
        this.instances = instances;
        this.settings = settings;
        this.loaders = new JarLoaders(
                bundle -> instances.closed(source -> source.bundle().equals(bundle)));
        this.portlets = new PortletRegistrar(context, instances, loaders);
        context.addBundleListener(loaders);
        portlets.open();
    }

    static boolean isSwappable(String name) {
        return SWAPPABLE.containsKey(name);
    }

    /** Lets a jar start although it lacks classes. */
    void tolerate(Jar jar) {
        tolerated.add(jar);
    }

    /** Starts a jar beside {@code old}, which is the version that it is to replace. */
    Running start(Jar jar, @Nullable Running old) throws BadJar {
        if (distribution.isFixed(jar.name())) {
            throw new BadJar(
                    jar.name() + " cannot be swapped, because what must outlive a swap depends on it",
                    "remove the jar, upgrade Gangway itself and restart");
        }
        return admit(trial(jar, old));
    }

    /**
     * Starts each of these jars again beside itself, with new wires: all of them, or none. Returns the successor of each,
     * with providers before their users.
     */
    Map<Running, Running> restart(List<Running> jars) throws BadJar {
        Map<Running, Proven> proven = new LinkedHashMap<>();
        jars.forEach(old -> wiring.hide(old.bundle()));
        try {
            while (proven.size() < jars.size()) {
                proveMore(jars, proven);
            }
        } catch (BadJar bad) {
            jars.forEach(old -> wiring.forget(old.bundle()));
            uninstall(proven.values().stream()
                    .map(each -> each.running().bundle())
                    .toList());
            throw bad;
        }
        Map<Running, Running> successors = new LinkedHashMap<>();
        proven.forEach((old, fresh) -> successors.put(old, admit(fresh)));
        return successors;
    }

    /** Tries each jar that is not proven yet. One may need another, so it throws only if none of them starts. */
    private void proveMore(List<Running> jars, Map<Running, Proven> proven) throws BadJar {
        int before = proven.size();
        List<BadJar> faults = new ArrayList<>();
        for (Running old : jars) {
            try {
                if (!proven.containsKey(old)) {
                    proven.put(old, trial(old.jar(), null));
                }
            } catch (BadJar bad) {
                faults.add(bad.of(old.jar()));
            }
        }
        if (proven.size() == before) {
            throw faults.get(0);
        }
    }

    private Running admit(Proven proven) {
        portlets.admit(proven.running().bundle(), proven.portlets());
        return proven.running();
    }

    private Proven trial(Jar jar, @Nullable Running old) throws BadJar {
        Path copy = context.getBundle(Jar.location(jar.copy())) == null ? jar.copy() : copies.duplicate(jar);
        return TimedStart.run(
                () -> attempt(jar, copy, old),
                late -> uninstall(List.of(late.running().bundle())));
    }

    private Proven attempt(Jar jar, Path copy, @Nullable Running old) throws BadJar, BundleException, IOException {
        ApiCheck.check(copy);
        Bundle bundle = context.installBundle(Jar.location(copy));
        try {
            portlets.hold(bundle);
            return prove(jar, bundle, old);
        } catch (Throwable e) {
            uninstall(List.of(bundle));
            throw e;
        }
    }

    private Proven prove(Jar jar, Bundle bundle, @Nullable Running old) throws BadJar, BundleException {
        try {
            bundle.start();
        } catch (BundleException e) {
            if (e.getType() != BundleException.RESOLVE_ERROR) {
                throw e;
            }
            throw BadJar.forNow(
                    "cannot be resolved: it needs " + missing(String.valueOf(e.getMessage())),
                    "put that in the jar, deploy a bundle that exports it, or build against this version of Gangway");
        }
        List<PortletInstance> made = portlets.make(bundle);
        Duty duty = SWAPPABLE.get(jar.name());
        boolean done = duty != null && duty.isDoneBy(bundle, context);
        boolean listening = context.getServiceReference(Sockets.class) != null;
        int count = components.check(bundle, !listening);
        if (duty != null && !done && (listening || count == 0)) {
            throw new BadJar(
                    "is named " + jar.name() + " but " + duty.verb() + " no "
                            + duty.type().getSimpleName(),
                    "deploy a whole build of that bundle");
        }
        boolean serves = Stream.of(Constants.EXPORT_PACKAGE, Constants.BUNDLE_ACTIVATOR)
                .anyMatch(header -> bundle.getHeaders().get(header) != null);
        if (made.isEmpty() && count == 0 && !serves) {
            throw new BadJar("holds no portlet", "name its class in " + PortletSource.SERVICES_FILE);
        }
        JarCode code = new JarCode(loaders.of(bundle), entryPoints(bundle, made));
        Optional<BadJar> flaw = new MissingCodeCheck(code, jar.optional())
                .fault(Optional.ofNullable(old).map(Running::code));
        if (flaw.isPresent() && !tolerated.contains(jar)) {
            throw flaw.get();
        }
        settings.check(bundle);
        for (PortletInstance portlet : made) {
            portlet.start();
        }
        List<Key> keys = made.stream().map(PortletInstance::key).sorted().toList();
        return new Proven(new Running(jar, bundle, keys, code, flaw), made);
    }

    private List<String> entryPoints(Bundle bundle, List<PortletInstance> made) {
        return Stream.of(
                        made.stream().map(PortletInstance::className),
                        components.classes(bundle),
                        Stream.ofNullable(bundle.getHeaders().get(Constants.BUNDLE_ACTIVATOR)))
                .flatMap(names -> names.map(String::strip))
                .distinct()
                .toList();
    }

    /** The filter of the first requirement in Felix's account, or else all of it. */
    private static String missing(String account) {
        Matcher filter = Pattern.compile("missing requirement \\[.*?\\(R [\\d.]+\\)] [\\w.]+; (\\(\\S+\\))")
                .matcher(account);
        return filter.find() ? filter.group(1).replace("osgi.wiring.", "") : account;
    }

    /** Gives a bundle no more runs and no more users. The result completes once its portlets have been closed. */
    CompletableFuture<Void> dismiss(Bundle bundle) {
        wiring.hide(bundle);
        return portlets.dismiss(bundle);
    }

    /**
     * Uninstalls bundles in this order, once all their portlets have finished their runs. That is in the background if it
     * takes long.
     */
    void uninstall(List<Bundle> bundles) {
        CompletableFuture<Void> closed =
                CompletableFuture.allOf(bundles.stream().map(this::dismiss).toArray(CompletableFuture<?>[]::new));
        await(closed.thenRun(() -> bundles.forEach(this::uninstallNow)), USUAL_FINISH);
    }

    /** The portlets that use the bundle's services have no runs meanwhile, and come back with its successor's. */
    private void uninstallNow(Bundle bundle) {
        Set<Bundle> clients = users.ofServices(bundle);
        Subscription hold = instances.hold(source -> clients.contains(source.bundle()), TimedStart.LIMIT);
        try {
            if (bundle.getState() != Bundle.UNINSTALLED) {
                bundle.uninstall();
            }
        } catch (BundleException | IllegalStateException e) {
            LOG.warn("{} cannot be uninstalled: {}", bundle.getSymbolicName(), BadJar.describe(e));
        } finally {
            hold.close();
            portlets.forget(bundle);
            wiring.forget(bundle);
        }
    }

    /** Whether a bundle exports no package, and provides no service but portlets. */
    static boolean servesOnlyPortlets(Bundle bundle) {
        return bundle.getHeaders().get(Constants.EXPORT_PACKAGE) == null
                && Stream.ofNullable(bundle.getRegisteredServices())
                        .flatMap(Stream::of)
                        .allMatch(service -> List.of((String[]) service.getProperty(Constants.OBJECTCLASS))
                                .contains(Portlet.class.getName()));
    }

    /** Returns the copies of the jars that are installed, among them those that only finish their runs. */
    Set<Path> copiesInUse() {
        return Stream.of(context.getBundles())
                .filter(Jar::isDeployed)
                .map(Jar::copyOf)
                .collect(toSet());
    }

    /** Stops the shipped bundle that {@code replacement} stands in for, if there is one. */
    void stopShipped(Running replacement) {
        withShipped(replacement, Bundle::stop);
    }

    void startShipped(Running replacement) {
        withShipped(replacement, Bundle::start);
    }

    private interface Step {
        void take(Bundle bundle) throws BundleException;
    }

    /** Bundles are listed in the order of their installation, so the shipped one is the first with its name. */
    private void withShipped(Running replacement, Step step) {
        String name = replacement.jar().name();
        Optional<Bundle> shipped = Stream.of(context.getBundles())
                .filter(bundle -> isSwappable(name) && name.equals(bundle.getSymbolicName()))
                .findFirst()
                .filter(bundle -> !bundle.equals(replacement.bundle()));
        try {
            if (shipped.isPresent()) {
                step.take(shipped.get());
            }
        } catch (BundleException e) {
            LOG.error("the shipped {} cannot be swapped: {}", name, BadJar.describe(e));
        }
    }

    /** Waits a little for the portlets to close: the process ends next. */
    @Override
    public void close() {
        portlets.close();
        await(instances.closed(source -> true), CLOSE_TIME);
        context.removeBundleListener(loaders);
        loaders.closeAll();
        wiringHook.unregister();
    }

    private static void await(CompletableFuture<Void> work, Duration limit) {
        work.copy()
                .completeOnTimeout(null, limit.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }
}
