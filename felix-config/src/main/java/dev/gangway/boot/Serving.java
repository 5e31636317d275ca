package dev.gangway.boot;

import dev.gangway.api.site.Site;
import dev.gangway.api.text.Times;
import dev.gangway.internal.process.DaemonSignals;
import dev.gangway.internal.process.Supervisor;
import dev.gangway.internal.site.Daemon;
import dev.gangway.internal.site.Sockets;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An {@link Instance} from the opening of its listeners to the end of the process, with its signals and its supervisor. */
public final class Serving {
    private static final Logger LOG = LoggerFactory.getLogger(Serving.class);
    private static final Duration DRAIN_TIME = Duration.ofSeconds(30);
    private static final Duration SIGNAL_POLL = Duration.ofMillis(50);

    private final Instance instance;
    private final Daemon daemon;
    private final Closeable onStop;

    private Serving(Instance instance, Closeable onStop) {
        this.instance = instance;
        this.daemon = instance.service(Daemon.class);
        this.onStop = onStop;
    }

    /** Serves until TERM or INT, and reloads on HUP. Then it drains and ends the process: it returns only by throwing. */
    public static void asDaemon(Instance instance) throws InterruptedException {
        new Serving(instance, () -> {}).run(() -> {}, true);
    }

    /** The same for what belongs to a terminal, and so also stops when that is closed. */
    public static void atTerminal(Instance instance, Runnable onReady, Closeable onStop) throws InterruptedException {
        new Serving(instance, onStop).run(onReady, false);
    }

    private void run(Runnable onReady, boolean reloads) throws InterruptedException {
        DaemonSignals signals = instance.service(DaemonSignals.class);
        Supervisor supervisor = instance.service(Supervisor.class);
        signals.intercept();
        // For System.exit. A signal is acted on by this thread, since no other may be able to start.
        Thread stop = new Thread(this::stop, "gangway-stop");
        Runtime.getRuntime().addShutdownHook(stop);
        try {
            instance.listen();
            System.out.println("gangway ready " + addresses());
        } catch (RuntimeException e) {
            Runtime.getRuntime().removeShutdownHook(stop);
            throw e;
        }
        onReady.run();
        Site site = instance.service(Site.class);
        Optional<String> told = Optional.empty();
        supervisor.tell("READY=1", "STATUS=serving");
        HeapGrowth heap = new HeapGrowth();
        while (!instance.awaitStop(SIGNAL_POLL) && !signals.isStopAsked()) {
            if (site.purpose() == Site.Purpose.SERVE) {
                heap.poll();
            }
            if (signals.takeHangUp()) {
                if (!reloads) {
                    break;
                }
                daemon.reload();
            }
            if (!site.unapplied().equals(told)) {
                told = site.unapplied();
                supervisor.tell("STATUS=" + told.orElse("serving"));
            }
        }
        supervisor.tell("STOPPING=1", "STATUS=finishing the requests under way");
        stop();
    }

    private String addresses() {
        String addresses = instance.service(Sockets.class).describeAddresses();
        if (addresses.isEmpty()) {
            throw CommandFailure.settings("gangway.toml: no listener is named; add [listen] with, say, http = 8080");
        }
        return addresses;
    }

    private synchronized void stop() {
        int cut = daemon.drain(DRAIN_TIME);
        if (cut > 0) {
            LOG.warn("{} requests were still under way after {}, and are cut short", cut, Times.format(DRAIN_TIME));
        }
        try (onStop) {
            instance.close();
        } catch (IOException e) {
            LOG.warn("cleaning up failed: {}", e.toString());
        }
        LOG.info("stopped");
        Logging.flush();
        // Java would report the signal, but this is how the daemon is meant to end.
        Runtime.getRuntime().halt(0);
    }
}
