package dev.gangway.backend;

import dev.gangway.api.io.Connector;
import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.FileServer;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.RouteHandler;
import dev.gangway.api.web.UrlTemplate;
import dev.gangway.backend.settings.BackendRouteKind;
import dev.gangway.backend.settings.BackendSettings;
import dev.gangway.internal.site.Sockets;
import dev.gangway.internal.web.Admission;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Serves the routes and portholes that name a back end. A back end keeps its connections until its own table is edited. */
@Component(
        immediate = true,
        service = {RouteHandler.class, PortholeKind.class})
public final class Backends implements RouteHandler, PortholeKind {
    private final BundleContext context;
    private final Site site;
    private final Connector connector;
    private final Disk disk;
    private final FileServer files;
    private final Admission admission;
    private final LongSupplier clock;
    private final Subscription edits;
    private final Object statusLock = new Object();
    private volatile Map<Key, Backend> byName = Map.of();
    private volatile @Nullable Settings source;
    private @Nullable ServiceRegistration<StatusReporter> status;
    private @Nullable Sockets sockets;
    private volatile boolean stopped;

    @Activate
    public Backends(
            BundleContext context,
            @Reference Site site,
            @Reference Connector connector,
            @Reference Disk disk,
            @Reference FileServer files,
            @Reference Admission admission) {
        this(context, site, connector, disk, files, admission, System::nanoTime);
    }

    /** {@code clock} is that of the loops, in nanoseconds. */
    Backends(
            BundleContext context,
            Site site,
            Connector connector,
            Disk disk,
            FileServer files,
            Admission admission,
            LongSupplier clock) {
        this.admission = admission;
        this.clock = clock;
        this.context = context;
        this.site = site;
        this.connector = connector;
        this.disk = disk;
        this.files = files;
        this.edits = site.onChange(edited -> applyEdit());
        applyEdit();
    }

    /** The old back ends still serve whoever has them, with a connection each. */
    @Deactivate
    void deactivate() {
        edits.close();
        synchronized (this) {
            stopped = true;
            byName.values().forEach(Backend::retire);
        }
        showStatus();
    }

    /** The probes need a loop, and the loops come with the listening sockets. */
    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    synchronized void addSockets(Sockets added) {
        sockets = added;
        startProbes();
    }

    synchronized void removeSockets(Sockets removed) {
        if (removed.equals(sockets)) {
            sockets = null;
        }
    }

    private void startProbes() {
        if (sockets != null && !stopped && site.purpose() == Site.Purpose.SERVE) {
            Supplier<Loop> loops = sockets::loop;
            byName.values().forEach(backend -> backend.startProbes(loops));
        }
    }

    private void applyEdit() {
        refresh();
        showStatus();
    }

    private synchronized void refresh() {
        if (stopped) {
            return;
        }
        Settings current = site.settings();
        Map<Key, Backend> before = byName;
        Map<Key, Backend> after = new LinkedHashMap<>();
        BackendSettings.tables(current.table()).forEach((name, table) -> {
            BackendSettings settings = BackendSettings.read(table);
            Backend old = before.get(name);
            after.put(name, old != null && old.settings.equals(settings) ? old : create(name, settings));
        });
        byName = after;
        source = current;
        before.values().stream().filter(old -> !after.containsValue(old)).forEach(Backend::retire);
        startProbes();
    }

    /** It has a lock of its own, since a loop must never wait for the service registry. */
    private void showStatus() {
        synchronized (statusLock) {
            boolean shown = !stopped && !byName.isEmpty();
            if (shown && status == null) {
                status = context.registerService(StatusReporter.class, new BackendStatus(() -> byName.values()), null);
            } else if (!shown && status != null) {
                status.unregister();
                status = null;
            }
        }
    }

    private Backend create(Key name, BackendSettings settings) {
        return new Backend(
                name,
                settings,
                connector,
                disk,
                files,
                admission,
                () -> site.settings().limits(),
                clock);
    }

    /** The back end that a route or porthole names. If an edit has just removed it, it is made again for this request. */
    @SuppressWarnings("ReferenceEquality") // To compare the settings would cost as much as to read them.
    private Backend find(Key name, SettingsTable user) {
        if (source != site.settings()) {
            // Requests can meet an edit before its observers do, and must not cache the old back end's answers as the
            // new one's.
            refresh();
        }
        Backend backend = byName.get(name);
        if (backend == null) {
            backend = create(name, BackendSettings.read(BackendRouteKind.definition(user)));
            backend.retire();
        }
        return backend;
    }

    private static Key nameIn(SettingsTable user) {
        return BackendRouteKind.name(user).orElseThrow();
    }

    @Override
    public String kind() {
        return BackendSettings.KEY;
    }

    @Override
    public Target bind(Route route) {
        Key name = nameIn(route.table());
        return request -> find(name, route.table()).handle(request);
    }

    @Override
    public String key() {
        return BackendSettings.KEY;
    }

    @Override
    public String describe(SettingsTable porthole) {
        return ("backend " + BackendRouteKind.name(porthole).map(Key::text).orElse("") + " "
                        + Octets.text(BackendRouteKind.url(porthole).text()))
                .strip();
    }

    @Override
    public Optional<UrlTemplate> url(SettingsTable porthole) {
        return Optional.of(BackendRouteKind.url(porthole));
    }

    @Override
    public SettingsTable dependency(SettingsTable porthole) {
        return BackendRouteKind.definition(porthole);
    }

    @Override
    public CompletableFuture<Response> run(SettingsTable porthole, Request request) {
        return find(nameIn(porthole), porthole).handle(request);
    }
}
