package dev.gangway.launcher;

import dev.gangway.api.process.Exit;
import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.text.Units;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs which limit one process has run into. The kernel tells only of processor time. A program that is refused memory or a
 * file just gets an error, so for those the signs are what it writes to stderr, and how it ends.
 */
final class LimitLog {
    private static final Logger LOG = LoggerFactory.getLogger(LimitLog.class);
    private static final Pattern NO_MEMORY = Pattern.compile(
            "(?i)out of memory|MemoryError|(cannot|can't|could not|failed to|unable to) allocate|bad_alloc"
                    + "|memory exhausted|failed to map segment|allocation .*failed");
    private static final Pattern DENIED = Pattern.compile("(?i)permission denied|operation not permitted");

    /** The kernel counts in ticks when it enforces the limit, and exactly when it reports. */
    private static final double NEARLY = 0.9;

    private final String name;
    private final ProgramLimits limits;
    private volatile boolean toldOfMemory;
    private volatile boolean toldOfSandbox;

    LimitLog(String name, ProgramLimits limits) {
        this.name = name;
        this.limits = limits;
    }

    /** The kernel takes a limit in seconds. */
    static long wholeSeconds(Duration cpu) {
        return cpu.plusNanos(999_999_999).toSeconds();
    }

    /** Passes each line of stderr on, and looks at it. */
    Consumer<String> watch(Consumer<String> stderr) {
        return limits.memory().isEmpty() && limits.sandbox().isEmpty() ? stderr : stderr.andThen(this::onLine);
    }

    private void onLine(String line) {
        if (!toldOfMemory
                && limits.memory().isPresent()
                && NO_MEMORY.matcher(line).find()) {
            toldOfMemory = true;
            LOG.warn(
                    "{}: it reached its memory limit of {}; make it use less, or raise memory",
                    name,
                    Units.bytes(limits.memory().get()));
        }
        if (!toldOfSandbox
                && limits.sandbox().isPresent()
                && DENIED.matcher(line).find()) {
            toldOfSandbox = true;
            LOG.warn(
                    "{}: it was denied something, perhaps by its sandbox; if it needs that, add it to read, write or network",
                    name);
        }
    }

    /** {@code used} includes the children that it waited for. {@code endedByUs} is whether Gangway signalled it. */
    void onExit(Exit exit, Duration used, boolean endedByUs) {
        if (limits.cpu().isPresent()) {
            long seconds = wholeSeconds(limits.cpu().get());
            boolean spent = used.toMillis() >= seconds * 1000 * NEARLY;
            boolean killed = exit.equals(new Exit.Signal(Libc.SIGKILL)) && !endedByUs;
            if (exit.equals(new Exit.Signal(Libc.SIGXCPU))
                    || exit.equals(new Exit.Code(128 + Libc.SIGXCPU))
                    || (spent && killed)) {
                LOG.warn(
                        "{}: it reached its cpu limit of {}s, and was ended; make it do less, or raise cpu",
                        name,
                        seconds);
                return;
            } else if (spent) {
                LOG.warn(
                        "{}: it and its children used {} of processor time, and the cpu limit ends each at {}s; raise cpu if one was cut short",
                        name,
                        Units.time(used),
                        seconds);
                return;
            }
        }
        if (limits.memory().isPresent() && !toldOfMemory && !exit.isSuccess() && !endedByUs) {
            LOG.warn(
                    "{}: it {} under a memory limit of {}; if that was the cause, raise memory",
                    name,
                    exit,
                    Units.bytes(limits.memory().get()));
        }
    }
}
