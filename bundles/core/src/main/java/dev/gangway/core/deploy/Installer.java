package dev.gangway.core.deploy;

import dev.gangway.api.text.Key;
import dev.gangway.api.web.RouteHandler;
import dev.gangway.internal.site.Distribution;
import dev.gangway.internal.site.Sockets;
import dev.gangway.internal.web.CgiRunner;
import dev.gangway.internal.web.PageEngine;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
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
    private final JdbcDrivers drivers;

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

    /** A jar that has started. */
    record Running(Jar jar, Bundle bundle, List<Key> portlets) {}

    private record Proven(Bundle bundle, List<PortletInstance> portlets) {}

    Installer(
            BundleContext context,
            Distribution distribution,
            ServiceComponentRuntime runtime,
            PortletInstances instances,
            SettingsTrial settings) {
        this.context = context;
        this.distribution = distribution;
        this.components = new ComponentCheck(runtime);
        this.instances = instances;
        this.settings = settings;
        this.portlets = new PortletRegistrar(context, instances);
        this.drivers = new JdbcDrivers(
                bundle -> instances.closed(source -> source.bundle().equals(bundle)));
        context.addBundleListener(drivers);
        portlets.open();
    }

    static boolean isSwappable(String name) {
        return SWAPPABLE.containsKey(name);
    }

    Running start(Jar jar) throws BadJar {
        if (distribution.isFixed(jar.name())) {
            throw new BadJar(
                    jar.name() + " cannot be swapped, because what must outlive a swap depends on it",
                    "remove the jar, upgrade Gangway itself and restart");
        }
        Proven proven = TimedStart.run(() -> attempt(jar), late -> uninstall(late.bundle()));
        portlets.admit(proven.bundle(), proven.portlets());
        return new Running(
                jar,
                proven.bundle(),
                proven.portlets().stream().map(PortletInstance::key).sorted().toList());
    }

    private Proven attempt(Jar jar) throws BadJar, BundleException, IOException {
        ApiCheck.check(jar.copy());
        Bundle bundle =
                context.installBundle("reference:file:" + jar.copy().toUri().getRawPath());
        try {
            portlets.hold(bundle);
            return prove(jar, bundle);
        } catch (Throwable e) {
            uninstall(bundle);
            throw e;
        }
    }

    private Proven prove(Jar jar, Bundle bundle) throws BadJar, BundleException {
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
        settings.check(bundle);
        for (PortletInstance portlet : made) {
            portlet.start();
        }
        return new Proven(bundle, made);
    }

    /** The filter of the first requirement in Felix's account, or else all of it. */
    private static String missing(String account) {
        Matcher filter = Pattern.compile("missing requirement \\[.*?\\(R [\\d.]+\\)] [\\w.]+; (\\(\\S+\\))")
                .matcher(account);
        return filter.find() ? filter.group(1).replace("osgi.wiring.", "") : account;
    }

    /** The bundle stays until its portlets have finished their runs, which is in the background if that takes long. */
    void uninstall(Bundle bundle) {
        await(portlets.dismiss(bundle, () -> uninstallNow(bundle)), USUAL_FINISH);
    }

    private static void uninstallNow(Bundle bundle) {
        try {
            if (bundle.getState() != Bundle.UNINSTALLED) {
                bundle.uninstall();
            }
        } catch (BundleException | IllegalStateException e) {
            LOG.warn("{} cannot be uninstalled: {}", bundle.getSymbolicName(), BadJar.describe(e));
        }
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
        context.removeBundleListener(drivers);
    }

    private static void await(CompletableFuture<Void> work, Duration limit) {
        work.copy()
                .completeOnTimeout(null, limit.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }
}
