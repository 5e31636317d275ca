package dev.gangway.boot;

import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Key;
import dev.gangway.internal.site.Daemon;
import dev.gangway.internal.site.LogLevels;
import dev.gangway.internal.site.SettingsText;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.osgi.framework.BundleException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** One run of Gangway: its state folder, its Felix, and the site loaded into it. */
public final class Instance implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Instance.class);

    private final StateFolder state;
    private final Optional<UnixUser> user;
    private final Felix felix;
    private List<Problem> problems = List.of();

    private Instance(StateFolder state, Optional<UnixUser> user) throws IOException, BundleException {
        this.user = user;
        this.state = state;
        // JNA unpacks its native library, and /tmp may be mounted noexec.
        System.setProperty("jna.tmpdir", state.path().toString());
        try {
            this.felix = new Felix(state.path().resolve("felix"));
        } catch (RuntimeException e) {
            state.close();
            throw e;
        }
    }

    /** Loads the site in {@code folder}. What is wrong with its settings is in {@link #problems}. */
    public static Instance load(Site.Purpose purpose, Path folder) throws IOException, BundleException {
        Path home = folder.toAbsolutePath().normalize();
        if (!Files.exists(home.resolve(Settings.FILE))) {
            throw CommandFailure.settings(
                    home + " has no gangway.toml; name a site's folder, or make one with gangway init");
        }
        SettingsText text = SettingsText.read(home);
        EarlySettings early = EarlySettings.of(text, home);
        Path state = early.daemon().state();
        boolean serves = purpose == Site.Purpose.SERVE && early.sound();
        LogLine.useJson(serves && early.jsonLog());
        Logging.setLevels(early.logLevels());
        StateFolder.requireFree(state, home);
        Optional<String> name = early.daemon().user();
        Optional<UnixUser> user =
                name.isPresent() && (serves || UnixUser.isRoot()) ? UnixUser.named(name.get(), home) : Optional.empty();
        if (serves) {
            StateFolder.create(state);
        }
        if (user.isPresent()) {
            if (serves) {
                user.get().takeOver(state.toRealPath());
            }
            user.get().assume();
            // Root may be able to read a file whose edits this user could not.
            text = SettingsText.read(home);
        }
        if (serves) {
            return new Instance(StateFolder.lock(state, home), user).load(purpose, home, text);
        }
        user.ifPresent(UnixUser::giveUpRoot);
        return new Instance(StateFolder.temporary(), Optional.empty()).load(purpose, home, text);
    }

    /** Loads {@code settings} in place of a site, for {@code gangway wrap}. */
    public static Instance wrap(RawTable settings) throws IOException, BundleException {
        return new Instance(StateFolder.temporary(), Optional.empty())
                .load(Site.Purpose.WRAP, Path.of("").toAbsolutePath(), SettingsText.of(settings));
    }

    private Instance load(Site.Purpose purpose, Path home, SettingsText settings) throws IOException {
        try (HeldOutput held = new HeldOutput()) {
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
            requireEveryPart(held);
            return this;
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private void requireEveryPart(HeldOutput held) {
        Optional<String> missing = service(Daemon.class).missingPart();
        if (missing.isPresent()) {
            held.discard();
            throw new CommandFailure(missing.get());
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

    /** How many sockets systemd has passed. bin/gangway counts them, and moves the first to descriptor 0. */
    public static int socketsFromSystemd() {
        return Integer.getInteger("gangway.sockets", 0);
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
        problems.forEach(problem -> LogLine.print(problem.isError() ? Level.ERROR : Level.WARN, problem.toString()));
        if (problems.stream().anyMatch(Problem::isError)) {
            throw CommandFailure.settings("the site has errors, so nothing was started");
        }
        if (socketsFromSystemd() > 1) {
            LOG.warn(
                    "systemd passed {} sockets, but only the first is served, and a client of another will wait for ever;"
                            + " leave one ListenStream= in the socket unit (in a drop-in, an empty ListenStream= clears the earlier ones)",
                    socketsFromSystemd());
        }
        Site site = service(Site.class);
        if (site.purpose() == Site.Purpose.SERVE) {
            site.onChange(edited -> {
                LogLine.useJson(edited.log().json());
                Logging.setLevels(edited.table().table("log", LogLevels::read));
            });
        }
        user.ifPresent(UnixUser::borrowRoot);
        try (HeldOutput held = new HeldOutput()) {
            List<String> failures = service(Daemon.class).listen(() -> user.ifPresent(this::become));
            requireEveryPart(held);
            if (!failures.isEmpty()) {
                throw new CommandFailure(String.join("\ngangway: ", failures));
            }
        }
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

    /** Waits for the framework to be stopped, from within or without, and tells whether it has been. */
    boolean awaitStop(Duration patience) throws InterruptedException {
        return felix.awaitStop(patience);
    }

    @Override
    public void close() throws IOException {
        try (state) {
            felix.close();
        }
    }
}
