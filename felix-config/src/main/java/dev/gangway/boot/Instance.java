package dev.gangway.boot;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.process.StopSignals;
import dev.gangway.api.site.Daemon;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.site.Sockets;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Times;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.osgi.framework.BundleException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of Gangway: its state folder, its Felix, and the site loaded into it. */
public final class Instance implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Instance.class);
    private static final Duration DRAIN_TIME = Duration.ofSeconds(30);
    private static final Duration SIGNAL_POLL = Duration.ofMillis(50);

    private final StateFolder state;
    private final Optional<UnixUser> user;
    private final Felix felix;
    private List<Problem> problems = List.of();

    private Instance(StateFolder state, Optional<UnixUser> user) throws IOException, BundleException {
        this.user = user;
        this.state = state;
        // JNA unpacks its native library, and /tmp may be mounted noexec.
        System.setProperty("jna.tmpdir", state.path().toString());
        this.felix = new Felix(state.path().resolve("felix"));
    }

    /** Loads the site in {@code folder}. What is wrong with its settings is in {@link #problems}. */
    public static Instance load(Site.Purpose purpose, Path folder) throws IOException, BundleException {
        Path home = folder.toAbsolutePath().normalize();
        if (!Files.exists(home.resolve(Settings.FILE))) {
            throw new CommandFailure(
                    home + " has no gangway.toml; name a site's folder, or make one with gangway init");
        }
        EarlySettings early = EarlySettings.of(home);
        Path state = early.daemon().state();
        boolean serves = purpose == Site.Purpose.SERVE && early.sound();
        LogLine.useJson(serves && early.jsonLog());
        Optional<String> name = early.daemon().user();
        Optional<UnixUser> user =
                name.isPresent() && (serves || UnixUser.isRoot()) ? UnixUser.named(name.get(), home) : Optional.empty();
        if (!serves) {
            user.ifPresent(UnixUser::assume);
            user.ifPresent(UnixUser::giveUpRoot);
            return new Instance(StateFolder.temporary(), Optional.empty()).load(purpose, home, Optional.empty());
        }
        StateFolder.create(state, home);
        if (user.isPresent()) {
            user.get().takeOver(state.toRealPath());
            user.get().assume();
        }
        return new Instance(StateFolder.lock(state, home), user).load(purpose, home, Optional.empty());
    }

    /** Loads {@code settings} in place of a site, for {@code gangway wrap}. */
    public static Instance wrap(RawTable settings) throws IOException, BundleException {
        return new Instance(StateFolder.temporary(), Optional.empty())
                .load(Site.Purpose.WRAP, Path.of("").toAbsolutePath(), Optional.of(settings));
    }

    private Instance load(Site.Purpose purpose, Path home, Optional<RawTable> settings) throws IOException {
        try {
            felix.start(Key.fold(purpose.name()));
            problems = service(Daemon.class)
                    .load(new Daemon.Launch(
                            purpose,
                            home,
                            state.path(),
                            Installation.share(),
                            "Gangway/" + Installation.version(),
                            settings,
                            inheritedSocket()));
            return this;
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Warns if the site's programs would run as root. */
    public void warnOfRoot() throws IOException {
        if (find(Site.class)
                        .filter(site -> site.settings().daemon().user().isEmpty())
                        .isPresent()
                && UnixUser.isRoot()) {
            LOG.warn(
                    "serving as root, and so every program runs as root; set daemon.user, or start Gangway as another user");
        }
    }

    /** The listening socket on descriptor 0, if there is one. */
    public static Optional<ServerSocketChannel> inheritedSocket() throws IOException {
        return System.inheritedChannel() instanceof ServerSocketChannel socket ? Optional.of(socket) : Optional.empty();
    }

    public List<Problem> problems() {
        return problems;
    }

    public <T> T service(Class<T> type) {
        return find(type)
                .orElseThrow(() -> new CommandFailure(
                        "no bundle provides the " + type.getSimpleName() + "; the log above says why"));
    }

    public <T> Optional<T> find(Class<T> type) {
        return felix.find(type);
    }

    /** Opens the listeners, unless the settings have an error. Returns once they all answer. */
    public void listen() {
        problems.forEach(LogLine::print);
        if (problems.stream().anyMatch(Problem::isError)) {
            throw new CommandFailure("the site has errors, so nothing was started");
        }
        Site site = service(Site.class);
        if (site.purpose() == Site.Purpose.SERVE) {
            site.onChange(edited -> LogLine.useJson(edited.log().json()));
        }
        user.ifPresent(UnixUser::borrowRoot);
        List<String> failures = service(Daemon.class).listen(() -> user.ifPresent(this::become));
        if (!failures.isEmpty()) {
            throw new CommandFailure(String.join("\ngangway: ", failures));
        }
    }

    /**
     * Opens the listeners, prints the ready line, calls {@code onReady}, and serves until TERM or INT. Then it drains,
     * stops, calls {@code onStop} and ends the process: it returns only by throwing.
     */
    public void serve(Runnable onReady, Closeable onStop) throws InterruptedException {
        Daemon daemon = service(Daemon.class);
        BooleanSupplier signalled = service(StopSignals.class).intercept();
        // For System.exit. A signal is acted on by this thread, since no other may be able to start.
        Thread stop = new Thread(() -> stop(daemon, onStop), "gangway-stop");
        Runtime.getRuntime().addShutdownHook(stop);
        try {
            listen();
            System.out.println("gangway ready" + addresses());
        } catch (RuntimeException e) {
            Runtime.getRuntime().removeShutdownHook(stop);
            throw e;
        }
        onReady.run();
        boolean over = false;
        while (!over) {
            over = felix.awaitStop(SIGNAL_POLL) || signalled.getAsBoolean();
        }
        stop(daemon, onStop);
    }

    /** What the listeners have made meanwhile is root's: their Unix sockets, and files in the state folder. */
    private void become(UnixUser other) {
        try {
            other.takeOver(state.path());
            for (SocketAddress address : service(Site.class).settings().addresses(Listener.FASTCGI)) {
                if (address instanceof UnixDomainSocketAddress unix
                        && inheritedSocket().isEmpty()) {
                    other.takeOver(unix.getPath());
                }
            }
        } catch (IOException e) {
            throw new CommandFailure("the daemon's files cannot be given to daemon.user (" + e
                    + "); start Gangway as that user instead");
        }
        other.giveUpRoot();
    }

    private String addresses() {
        Sockets sockets = service(Sockets.class);
        String addresses = Stream.of(Listener.values())
                .flatMap(listener -> sockets.addresses(listener).stream()
                        .map(address -> " " + listener.key() + "=" + Listener.spell(address)))
                .collect(joining());
        if (addresses.isEmpty()) {
            throw new CommandFailure("gangway.toml: no listener is named; add [listen] with, say, http = 8080");
        }
        return addresses;
    }

    private synchronized void stop(Daemon daemon, Closeable onStop) {
        int cut = daemon.drain(DRAIN_TIME);
        if (cut > 0) {
            LOG.warn("{} requests were still under way after {}, and are cut short", cut, Times.format(DRAIN_TIME));
        }
        try (onStop) {
            close();
        } catch (IOException e) {
            LOG.warn("cleaning up failed: {}", e.toString());
        }
        Logging.flush();
        // Java would report the signal, but this is how the daemon is meant to end.
        Runtime.getRuntime().halt(0);
    }

    @Override
    public void close() throws IOException {
        try (state) {
            felix.close();
        }
    }
}
