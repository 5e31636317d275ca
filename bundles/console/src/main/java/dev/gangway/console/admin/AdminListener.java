package dev.gangway.console.admin;

import dev.gangway.api.site.Listener;
import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.History;
import dev.gangway.console.status.OperatorActions;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.site.Distribution;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The admin listener. Its socket opens with the daemon, but Jetty and the Web Console, which are a good part of the
 * daemon's start-up time and size, start only when somebody first connects. That connection waits in the kernel's queue.
 */
@Component
public final class AdminListener {
    private static final Logger LOG = LoggerFactory.getLogger(AdminListener.class);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(500);

    /** Beside Jetty's pool: its timers, and Felix's. */
    private static final int OTHER_THREADS = 4;

    private final BundleContext context;
    private final Distribution distribution;
    private final DaemonStatus daemon;
    private final OperatorActions actions;
    private final History history = new History();
    private final Deque<Closeable> undo = new ConcurrentLinkedDeque<>();

    @Activate
    public AdminListener(
            BundleContext context,
            @Reference Distribution distribution,
            @Reference DaemonStatus daemon,
            @Reference OperatorActions actions) {
        this.context = context;
        this.distribution = distribution;
        this.daemon = daemon;
        this.actions = actions;
        // After a restart of this bundle, port 0 stays the port that the ready line gave.
        Stream.of(
                        daemon.sockets().addresses(Listener.ADMIN),
                        daemon.site().settings().addresses(Listener.ADMIN))
                .flatMap(List::stream)
                .findFirst()
                .ifPresent(this::open);
    }

    @Deactivate
    void deactivate() throws IOException {
        for (Closeable step = undo.poll(); step != null; step = undo.poll()) {
            step.close();
        }
    }

    private void open(SocketAddress address) {
        try {
            Password password = new Password(daemon.site());
            password.prepare();
            undo.push(daemon.site().onChange(edited -> password.current())::close);
            AdminSocket socket = new AdminSocket(address);
            undo.push(socket);
            Registrations services = new Registrations(context);
            undo.push(services);
            undo.push(Threads.every(History.STEP, "history", () -> history.add(daemon.reading()))::close);
            Threads.named("admin")
                    .newThread(() -> serveOnDemand(socket, password, services))
                    .start();
            daemon.sockets().announce(Listener.ADMIN, List.of(socket.address()));
        } catch (IOException e) {
            daemon.sockets().fail(Listener.ADMIN, String.valueOf(e.getMessage()));
        }
    }

    /** Jetty gets no second try if it cannot start a thread. */
    private static void awaitRoomForThreads() {
        for (int tries = 0; !Threads.canStart(AdminConnectorFactory.THREADS + OTHER_THREADS); tries++) {
            if (tries == 0) {
                LOG.warn("the admin listener waits until it can start its threads; raise ulimit -u or TasksMax");
            }
            LockSupport.parkNanos(RETRY_PAUSE.toNanos());
        }
    }

    private void serveOnDemand(AdminSocket socket, Password password, Registrations services) {
        try (Closeable unlessServed = () -> socket.closeUnlessTaken()) {
            if (socket.awaitConnection()) {
                awaitRoomForThreads();
                HiddenPages.register(services);
                distribution.start("admin");
                WebConsole.register(
                        context,
                        services,
                        new WebConsole.Parts(socket, password, distribution, daemon, actions, history));
            }
        } catch (IOException | RuntimeException | LinkageError e) {
            LOG.error("the admin listener cannot be served, and is closed", e);
        }
    }
}
