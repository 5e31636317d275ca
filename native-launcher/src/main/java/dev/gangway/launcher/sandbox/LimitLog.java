package dev.gangway.launcher.sandbox;

import dev.gangway.api.process.Exit;
import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.text.Units;
import dev.gangway.launcher.linux.Libc;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Tells which limit one process has run into, among the lines of its stderr. The kernel tells only of processor time. A program
 * that is refused memory or a file just gets an error, so for those the signs are what it writes to stderr, and how it ends.
 */
public final class LimitLog {
    private static final Pattern NO_MEMORY = Pattern.compile(
            "(?i)out of memory|MemoryError|(cannot|can't|could not|failed to|unable to) allocate|bad_alloc"
                    + "|memory exhausted|failed to map segment|allocation .*failed");
    private static final Pattern DENIED = Pattern.compile("(?i)permission denied|operation not permitted");

    private static final String SANDBOX_REMEDY = "gangway render --denials shows what a sandbox refuses";

    /** The kernel counts in ticks when it enforces the limit, and exactly when it reports. */
    private static final double NEARLY = 0.9;

    private final ProgramLimits limits;
    private volatile boolean toldOfMemory;
    private volatile boolean toldOfSandbox;

    public LimitLog(ProgramLimits limits) {
        this.limits = limits;
    }

    /** The kernel takes a limit in seconds. */
    static long wholeSeconds(Duration cpu) {
        return cpu.plusNanos(999_999_999).toSeconds();
    }

    /** Passes each line of stderr on, and looks at it. */
    public Consumer<String> watch(Consumer<String> stderr) {
        if (limits.memory().isEmpty() && limits.sandbox().isEmpty()) {
            return stderr;
        }
        return stderr.andThen(line -> explain(line).map(LimitLog::note).ifPresent(stderr));
    }

    /** {@code used} includes the children that it waited for. {@code endedByUs} is whether Gangway signalled it. */
    public Optional<String> onExit(Exit exit, Duration used, boolean endedByUs) {
        return limits.cpu()
                .flatMap(cpu -> explainCpu(wholeSeconds(cpu), exit, used, endedByUs))
                .or(() -> limits.memory()
                        .filter(bytes -> !toldOfMemory && !endedByUs && isCrash(exit))
                        .map(bytes -> "it " + exit + " under a memory limit of " + Units.bytes(bytes)
                                + "; if that was the cause, raise memory"))
                .or(() -> limits.sandbox()
                        .filter(sandbox -> !toldOfSandbox && !exit.isSuccess() && !endedByUs)
                        .map(sandbox -> "it " + exit + " in a sandbox; if that was the cause, " + SANDBOX_REMEDY))
                .map(LimitLog::note);
    }

    private Optional<String> explain(String line) {
        if (!toldOfMemory
                && limits.memory().isPresent()
                && NO_MEMORY.matcher(line).find()) {
            toldOfMemory = true;
            return Optional.of("it reached its memory limit of "
                    + Units.bytes(limits.memory().get()) + "; make it use less, or raise memory");
        } else if (!toldOfSandbox
                && limits.sandbox().isPresent()
                && DENIED.matcher(line).find()) {
            toldOfSandbox = true;
            return Optional.of("it was denied something, perhaps by its sandbox; " + SANDBOX_REMEDY);
        }
        return Optional.empty();
    }

    private static Optional<String> explainCpu(long seconds, Exit exit, Duration used, boolean endedByUs) {
        boolean spent = used.toMillis() >= seconds * 1000 * NEARLY;
        boolean killed = exit.equals(new Exit.Signal(Libc.SIGKILL)) && !endedByUs;
        if (wasEndedBy(Libc.SIGXCPU, exit) || (spent && killed)) {
            return Optional.of(
                    "it reached its cpu limit of " + seconds + "s, and was ended; make it do less, or raise cpu");
        }
        return spent
                ? Optional.of("it and its children used " + Units.time(used)
                        + " of processor time, and the cpu limit ends each at " + seconds
                        + "s; raise cpu if one was cut short")
                : Optional.empty();
    }

    /** A program that does not report a failed allocation aborts, or uses the null pointer. Any other status is its own choice. */
    private static boolean isCrash(Exit exit) {
        return wasEndedBy(Libc.SIGABRT, exit) || wasEndedBy(Libc.SIGSEGV, exit);
    }

    /** A shell passes on its child's signal as a status. */
    private static boolean wasEndedBy(int signal, Exit exit) {
        return exit.equals(new Exit.Signal(signal)) || exit.equals(new Exit.Code(128 + signal));
    }

    /** Brackets mark a line as Gangway's own. */
    private static String note(String text) {
        return "[" + text + "]";
    }
}
