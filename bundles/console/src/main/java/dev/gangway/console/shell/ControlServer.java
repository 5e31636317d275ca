package dev.gangway.console.shell;

import dev.gangway.api.web.Failure;
import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.OperatorActions;
import dev.gangway.console.status.StatusTables;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.site.Control;
import dev.gangway.internal.site.Distribution;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers {@code gangway status}, {@code purge}, {@code sessions} and {@code shell}. Each connection has a thread while it lasts. */
@Component
public final class ControlServer {
    private static final Logger LOG = LoggerFactory.getLogger(ControlServer.class);
    private static final int MOST_CONNECTIONS = 16;
    private static final Duration PAUSE = Duration.ofMillis(200);

    private final BundleContext context;
    private final Distribution distribution;
    private final DaemonStatus daemon;
    private final OperatorActions actions;
    private final ThreadPoolExecutor pool = Threads.pool("control", MOST_CONNECTIONS, MOST_CONNECTIONS);
    private final Set<Control> connections = ConcurrentHashMap.newKeySet();
    private final Path file;
    private @Nullable ServerSocketChannel socket;

    @Activate
    public ControlServer(
            BundleContext context,
            @Reference Distribution distribution,
            @Reference DaemonStatus daemon,
            @Reference OperatorActions actions) {
        this.context = context;
        this.distribution = distribution;
        this.daemon = daemon;
        this.actions = actions;
        this.file = daemon.site().state().resolve(Control.FILE);
        try {
            ServerSocketChannel opened = Control.listen(daemon.site().state());
            socket = opened;
            Threads.named("control-accept").newThread(() -> accept(opened)).start();
        } catch (IOException e) {
            LOG.error(
                    "{} cannot be opened, so gangway status, purge, sessions and shell will not work: {}",
                    file,
                    e.toString());
        }
    }

    @Deactivate
    void deactivate() throws IOException {
        pool.shutdown();
        if (socket != null) {
            socket.close();
        }
        connections.forEach(this::close);
        Files.deleteIfExists(file);
    }

    private void accept(ServerSocketChannel listening) {
        while (listening.isOpen()) {
            try {
                admit(Control.over(listening.accept()));
            } catch (IOException e) {
                LOG.debug("the control socket accepted nothing", e);
                LockSupport.parkNanos(PAUSE.toNanos());
            }
        }
    }

    private void admit(Control control) {
        if (connections.size() >= MOST_CONNECTIONS) {
            LOG.warn("the control socket has {} connections, so it refuses more; close a shell", MOST_CONNECTIONS);
            close(control);
            return;
        }
        connections.add(control);
        try {
            pool.execute(() -> converse(control));
        } catch (RejectedExecutionException stopping) {
            close(control);
        }
    }

    private void converse(Control control) {
        Shell shell = null;
        try {
            while (true) {
                List<String> words = control.next();
                if (words.size() == 2 && words.get(0).equals("shell")) {
                    shell = shell == null ? openShell() : shell;
                    control.reply(shell.run(words.get(1)));
                } else {
                    control.reply(answer(words.get(0), words.subList(1, words.size())));
                }
            }
        } catch (ProtocolException e) {
            LOG.warn("the control socket: {}", e.getMessage());
        } catch (IOException gone) {
            LOG.debug("a control connection ended", gone);
        } catch (RuntimeException | LinkageError e) {
            LOG.error("a request on the control socket failed", e);
        } finally {
            close(control);
            if (shell != null) {
                shell.close();
            }
        }
    }

    /** Gogo is started by the first shell, and no class of its is touched before that. */
    private Shell openShell() {
        distribution.start("shell");
        return new Shell(context);
    }

    private Control.Answer answer(String verb, List<String> arguments) {
        try {
            return switch (verb) {
                case "status" ->
                    new Control.Answer(true, new StatusTables(daemon).status().text());
                case "purge" -> new Control.Answer(true, actions.purge(arguments));
                case "end-user" -> new Control.Answer(true, actions.endUser(String.join(" ", arguments)));
                default -> new Control.Answer(false, "the daemon does not know this request; restart it");
            };
        } catch (Failure failure) {
            return new Control.Answer(false, failure.getMessage());
        }
    }

    private void close(Control control) {
        connections.remove(control);
        try {
            control.close();
        } catch (IOException e) {
            LOG.debug("closing a control connection failed", e);
        }
    }
}
