package dev.gangway.launcher.warm;

import dev.gangway.api.process.Command;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.LaunchDiagnosis;
import dev.gangway.launcher.linux.MessageSocket;
import dev.gangway.launcher.pipes.NativeChild;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One program with {@code warm = true}. No request waits for its interpreter: until there is one that fits, it runs cold. */
final class WarmProgram {
    private static final Logger LOG = LoggerFactory.getLogger(WarmProgram.class);

    /** How long a failure to warm it stands, and the time in which interpreters that were lost are counted. */
    private static final long PAUSE = Duration.ofMinutes(1).toNanos();

    /** Past this, warming costs more than it saves. */
    private static final int MOST_LOSSES = 10;

    private static final int MOST_VARYING = 256;

    /** Room is left for TMPDIR. */
    private static final int LONGEST_ORDER = MessageSocket.MOST_BYTES - 8192;

    private final String name;
    private final Executor background;
    private final BiFunction<Command, VaryingVariables, Warming> warmer;
    private final Set<String> told = new HashSet<>();
    private VaryingVariables varying = VaryingVariables.STANDARD;
    private @Nullable Warming current;
    private Optional<String> lastNews = Optional.empty();
    private boolean warming;
    private boolean closed;
    private int losses;
    private long lossesSince = System.nanoTime();
    private volatile long lastUsed = System.nanoTime();

    WarmProgram(String name, Executor background, BiFunction<Command, VaryingVariables, Warming> warmer) {
        this.name = name;
        this.background = background;
        this.warmer = warmer;
    }

    /** Blocks. Empty if it has to be started cold. It throws only if the machine has no room. */
    Optional<NativeChild> fork(Command command, Runnable onReaped) throws Errno {
        lastUsed = System.nanoTime();
        Warming fit = fitting(command);
        if (fit == null || fit.server().isEmpty()) {
            return Optional.empty();
        }
        try (MessageSocket channel = new MessageSocket()) {
            return Optional.of(fit.server().get().fork(command, order(command, fit.shared()), channel, onReaped));
        } catch (NotWarmable reason) {
            tellOnce(String.valueOf(reason.getMessage()));
        } catch (IOException e) {
            if (e instanceof Errno errno && LaunchDiagnosis.shortage(errno).isPresent()) {
                throw errno;
            }
            LOG.debug("{}: its interpreter is replaced: {}", name, e.getMessage());
            lose(fit);
        }
        return Optional.empty();
    }

    private static String order(Command command, Map<String, String> shared) throws NotWarmable {
        if (command.arguments().size() > (command.program().equals(command.script()) ? 0 : 1)) {
            throw new NotWarmable(
                    "it has arguments, which a module could read as it loads", "a query with = gives none");
        } else if (!command.repeated().isEmpty()) {
            throw new NotWarmable("the front end sends a parameter twice", "have it send each once");
        }
        StringBuilder order = new StringBuilder("run");
        for (Map.Entry<String, String> variable : command.environment().entrySet()) {
            String text = variable.getKey() + "=" + variable.getValue();
            if (text.indexOf(0) >= 0 || text.indexOf('=') != variable.getKey().length() || text.startsWith("=")) {
                throw new NotWarmable("a variable has a NUL or an impossible name", "correct it");
            } else if (!shared.containsKey(variable.getKey())) {
                order.append('\0').append(text);
            }
        }
        if (order.length() > LONGEST_ORDER) {
            throw new NotWarmable("its variables are too long", "pass less in them");
        }
        return order.toString();
    }

    /** What is known of it, if that still holds for this request. Otherwise it is warmed again. */
    private @Nullable Warming fitting(Command command) {
        Warming known = current();
        if (known != null) {
            boolean lasts = known.server().isPresent()
                    ? known.server().get().isAlive() && sharesEnvironment(known, command)
                    : System.nanoTime() - known.made() < PAUSE;
            if (lasts && known.files().areUnchanged()) {
                return known;
            }
            lose(known);
        }
        beginWarming(command);
        return null;
    }

    private synchronized boolean sharesEnvironment(Warming known, Command command) {
        if (varying.sharedIn(command.environment()).equals(known.shared())) {
            return true;
        } else if (varying.names().size() < MOST_VARYING) {
            varying = varying.withDifferences(known.shared(), command.environment());
        }
        return false;
    }

    private synchronized void lose(Warming known) {
        if (known.equals(current)) {
            dropInterpreter();
            losses++;
        }
    }

    private synchronized void beginWarming(Command command) {
        if (System.nanoTime() - lossesSince > PAUSE) {
            lossesSince = System.nanoTime();
            losses = 0;
        }
        if (warming || closed || current != null) {
            return;
        } else if (losses >= MOST_LOSSES) {
            tell(
                    "it runs cold for a minute, since what it loads keeps changing; read data after its modules are loaded");
            return;
        }
        varying = varying.within(command.limits());
        VaryingVariables variables = varying;
        Command script = Warming.sharedPart(command, variables);
        try {
            background.execute(() -> warmed(warmer.apply(script, variables)));
            warming = true;
        } catch (RejectedExecutionException busy) {
            // The next request asks again.
        }
    }

    private synchronized void warmed(Warming result) {
        warming = false;
        if (closed) {
            result.close();
        } else {
            current = result;
            tell(result.obstacle().orElse("it is warm"));
        }
    }

    private void tell(String news) {
        if (!lastNews.equals(Optional.of(news))) {
            lastNews = Optional.of(news);
            LOG.info("{}: {}", name, news);
        }
    }

    private synchronized void tellOnce(String reason) {
        if (told.add(reason)) {
            LOG.info("{}: for some requests {}", name, reason);
        }
    }

    private synchronized @Nullable Warming current() {
        return current;
    }

    Duration idleTime() {
        return Duration.ofNanos(System.nanoTime() - lastUsed);
    }

    /** Empty if it has no interpreter. */
    synchronized Optional<Duration> interpreterAge() {
        return Optional.ofNullable(current)
                .filter(known -> known.server().filter(ForkServer::isAlive).isPresent())
                .map(known -> Duration.ofNanos(System.nanoTime() - known.made()));
    }

    synchronized void dropInterpreter() {
        if (current != null) {
            current.close();
            current = null;
        }
    }

    synchronized void close() {
        closed = true;
        dropInterpreter();
    }
}
