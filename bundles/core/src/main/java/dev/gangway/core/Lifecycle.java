package dev.gangway.core;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.core.assets.AssetServer;
import dev.gangway.core.deploy.Deployer;
import dev.gangway.core.deploy.PortletServices;
import dev.gangway.core.net.ListeningSockets;
import dev.gangway.core.route.ActiveRequests;
import dev.gangway.core.settings.ParsedSettings;
import dev.gangway.core.settings.SettingsFile;
import dev.gangway.core.settings.SettingsOwnerTracker;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.process.ListeningPorts;
import dev.gangway.internal.site.Daemon;
import dev.gangway.internal.site.Distribution;
import dev.gangway.internal.site.SettingsText;
import dev.gangway.internal.site.Sockets;
import dev.gangway.internal.status.Deployments;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings the daemon up in the order that lets each step fail with a plain message, and takes it down again. */
@Component(immediate = true)
public final class Lifecycle implements Daemon {
    private static final Logger LOG = LoggerFactory.getLogger(Lifecycle.class);
    private static final Duration LISTEN_TIME = Duration.ofSeconds(60);

    private final BundleContext context;
    private final ActiveRequests requests;
    private final Distribution distribution;
    private final ServiceComponentRuntime components;
    private final Disk disk;
    private final Checkers checkers;
    private final SettingsOwnerTracker owners;
    private final Deque<Subscription> undo = new ArrayDeque<>();
    private @Nullable ListeningSockets sockets;
    private @Nullable Deployer deployer;
    private Runnable offerAssets = () -> {};
    private Runnable reload = () -> LOG.info("there is no gangway.toml to read again");

    @Activate
    public Lifecycle(
            BundleContext context,
            @Reference ActiveRequests requests,
            @Reference SettingsOwnerTracker owners,
            @Reference Distribution distribution,
            @Reference ServiceComponentRuntime components,
            @Reference Disk disk) {
        this.disk = disk;
        this.distribution = distribution;
        this.components = components;
        this.context = context;
        this.owners = owners;
        this.requests = requests;
        this.checkers = new Checkers(context);
        undo.push(ClassPreloader.watch(context));
    }

    @Override
    public synchronized List<Problem> load(Launch launch) {
        SettingsText text = launch.settings();
        if (text.error().isPresent()) {
            return List.of(text.error().get());
        }
        boolean wrap = launch.purpose() == Site.Purpose.WRAP;
        // A deployed jar may own keys, so the jars come before the settings are checked.
        deployer = wrap ? null : deploy(launch, text.top());
        ParsedSettings reading = ParsedSettings.of(text.top(), launch.home(), owners.current(), wrap);
        if (reading.settings().isEmpty()) {
            return reading.problems();
        }
        Optional<Problem> unstarted = startPortlets(reading.settings().get());
        if (unstarted.isPresent()) {
            return List.of(unstarted.get());
        }
        LiveSite site = new LiveSite(launch, reading.settings().get(), checkers, this::startPortlets, owners.current());
        sockets = new ListeningSockets(site, launch.inherited());
        undo.push(sockets::close);
        undo.push(context.registerService(Site.class, site, null)::unregister);
        if (deployer != null) {
            deployer.siteLoaded();
        }
        if (launch.purpose() == Site.Purpose.SERVE) {
            follow(new SettingsFile(launch.home(), text.stamp()), site, requireNonNull(deployer));
        } else if (deployer != null) {
            deployer.allowSwaps();
        }
        return Stream.of(reading.problems(), checkers.checkSettings(site.settings()), StateFolderWatch.check(site))
                .flatMap(List::stream)
                .toList();
    }

    private void follow(SettingsFile file, LiveSite site, Deployer jars) {
        reload = () -> jars.betweenTrials(() -> site.apply(file, owners.current()));
        StateFolderWatch state = new StateFolderWatch(site);
        undo.push(context.registerService(StatusReporter.class, state, null)::unregister);
        undo.push(Threads.every(Duration.ofMillis(300), "settings", () -> {
            jars.betweenTrials(() -> site.follow(file, owners.current()));
            state.look();
        }));
    }

    private Optional<Problem> startPortlets(Settings settings) {
        return Optional.ofNullable(deployer).flatMap(jars -> jars.apply(settings));
    }

    private Deployer deploy(Launch launch, RawTable settings) {
        PortletServices services = new PortletServices(context, launch.state(), disk);
        undo.push(services::close);
        undo.push(context.registerService(AssetServer.class, services.assets(), null)::unregister);
        offerAssets = services.assets()::offer;
        Deployer jars = new Deployer(launch, context, distribution, components, owners, services);
        undo.push(jars::close);
        jars.begin(settings);
        String[] roles = {Deployments.class.getName(), Checker.class.getName()};
        undo.push(context.registerService(roles, jars, null)::unregister);
        if (launch.purpose() == Site.Purpose.SERVE) {
            undo.push(Threads.every(Duration.ofMillis(250), "deploy", jars::follow));
            undo.push(Threads.every(Duration.ofSeconds(1), "assets", services.assets()::maintain));
        }
        return jars;
    }

    @Override
    public synchronized List<String> listen(Runnable onBound) {
        ListeningSockets opened = requireNonNull(sockets, "load comes first");
        List<String> failures = opened.bind();
        if (!failures.isEmpty()) {
            return failures;
        }
        undo.push(context.registerService(StatusReporter.class, opened.clientConnections(), null)::unregister);
        undo.push(context.registerService(Sockets.class, opened, null)::unregister);
        failures = missingPart().map(List::of).orElseGet(() -> opened.awaitListeners(LISTEN_TIME));
        if (failures.isEmpty()) {
            // The jars started before the store did, and the first page may send its visitor to another node for an
            // asset.
            offerAssets.run();
            onBound.run();
            requests.open();
            if (deployer != null) {
                deployer.allowSwaps();
            }
        }
        return failures;
    }

    @Override
    public Optional<String> missingPart() {
        return FailedComponents.first(components);
    }

    @Override
    public synchronized void reload() {
        reload.run();
    }

    @Override
    public String settingsSchema() {
        return ParsedSettings.schema(owners.current());
    }

    @Override
    public synchronized int drain(Duration patience) {
        if (sockets != null) {
            Set<Integer> ports = sockets.isDraining() ? Set.of() : sockets.portsToClose();
            Optional.ofNullable(context.getServiceReference(ListeningPorts.class))
                    .map(context::getService)
                    .ifPresent(kernel -> kernel.quiesce(ports));
            sockets.drain();
        }
        return requests.awaitQuiet(patience);
    }

    @Deactivate
    synchronized void deactivate() {
        undo.forEach(Subscription::close);
    }
}
