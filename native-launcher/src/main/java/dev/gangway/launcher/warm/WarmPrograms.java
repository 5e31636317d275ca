package dev.gangway.launcher.warm;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Command;
import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.process.QueueObserver;
import dev.gangway.internal.io.Threads;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.pipes.ChildStarter;
import dev.gangway.launcher.pipes.NativeChild;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** The programs with {@code warm = true}, and the bounds on their interpreters, which hold no slots. Any thread may use it. */
public final class WarmPrograms implements AutoCloseable {
    private static final int MOST_PROGRAMS = 1024;

    private final ChildStarter starter;
    private final Bounds bounds;
    private final Map<Key, WarmProgram> programs = new ConcurrentHashMap<>();
    private final LongAdder forked = new LongAdder();
    private final LongAdder cold = new LongAdder();

    /** One thread, so that warming never takes more than a processor. A site with no warm program has none. */
    private @Nullable ThreadPoolExecutor warmer;

    private Subscription sweeper = () -> {};
    private volatile boolean closed;

    /**
     * The limits on how many interpreters are kept, and for how long.
     *
     * @param idle after which an interpreter is ended
     * @param spare how long one must have been idle to make way for another
     * @param age at which one is replaced, since its forks share a hash seed and a layout of memory
     */
    public record Bounds(int interpreters, Duration idle, Duration spare, Duration age) {
        public static final Bounds DEFAULT =
                new Bounds(32, Duration.ofMinutes(5), Duration.ofMinutes(1), Duration.ofHours(1));
    }

    /** The interpreters now, and the launches so far. */
    public record Use(int interpreters, long forked, long cold) {}

    /** What launches must have in common to share an interpreter. */
    private record Key(Path program, Path script, Path folder, ProgramLimits limits, Map<String, String> variables) {}

    public WarmPrograms(ChildStarter starter, Bounds bounds) {
        this.starter = starter;
        this.bounds = bounds;
    }

    /** Blocks. Empty if it has to be started cold. It throws only if the machine has no room. */
    public Optional<NativeChild> fork(String name, Command command, Runnable onReaped) throws Errno {
        if (!command.limits().warm()) {
            return Optional.empty();
        }
        Key key = new Key(
                command.program(),
                command.script(),
                command.folder(),
                command.limits().observedBy(QueueObserver.NONE),
                VaryingVariables.readAtStart(command.environment()));
        WarmProgram program = programs.size() < MOST_PROGRAMS
                ? programs.computeIfAbsent(key, absent -> new WarmProgram(name, this::inBackground, this::warm))
                : programs.get(key);
        Optional<NativeChild> child = program == null ? Optional.empty() : program.fork(command, onReaped);
        (child.isPresent() ? forked : cold).increment();
        return child;
    }

    /** Warms it only to see what happens. */
    public CompletableFuture<Optional<String>> obstacle(Command command) {
        if (!command.limits().warm()) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        VaryingVariables varying = VaryingVariables.STANDARD.within(command.limits());
        return CompletableFuture.supplyAsync(
                () -> {
                    Warming result = Warming.attempt(starter, Warming.sharedPart(command, varying), varying);
                    result.server().ifPresent(ForkServer::kill);
                    return result.obstacle();
                },
                this::inBackground);
    }

    private synchronized void inBackground(Runnable task) {
        if (closed) {
            throw new RejectedExecutionException("Gangway is stopping");
        } else if (warmer == null) {
            try {
                sweeper = Threads.every(bounds.idle().dividedBy(30), "warm-sweep", this::sweep);
            } catch (OutOfMemoryError noThread) {
                throw new RejectedExecutionException(noThread);
            }
            warmer = Threads.pool("warm", 1, MOST_PROGRAMS);
        }
        warmer.execute(task);
    }

    private Warming warm(Command script, VaryingVariables varying) {
        if (closed || !makeRoom()) {
            String cause = bounds.interpreters() + " other programs are warm and in use";
            return Warming.refused(new NotWarmable(cause, "set warm only for the busiest"), new LoadedFiles());
        }
        return Warming.attempt(starter, script, varying);
    }

    private boolean makeRoom() {
        List<WarmProgram> warm = withInterpreters();
        if (warm.size() < bounds.interpreters()) {
            return true;
        }
        Optional<WarmProgram> spare = warm.stream()
                .max(Comparator.comparing(WarmProgram::idleTime))
                .filter(program -> program.idleTime().compareTo(bounds.spare()) >= 0);
        spare.ifPresent(WarmProgram::dropInterpreter);
        return spare.isPresent();
    }

    private List<WarmProgram> withInterpreters() {
        return programs.values().stream()
                .filter(program -> program.interpreterAge().isPresent())
                .toList();
    }

    private void sweep() {
        programs.forEach((key, program) -> {
            if (program.idleTime().compareTo(bounds.idle()) > 0) {
                forget(key);
            } else if (program.interpreterAge()
                    .filter(age -> age.compareTo(bounds.age()) > 0)
                    .isPresent()) {
                program.dropInterpreter();
            }
        });
    }

    private void forget(Key key) {
        Optional.ofNullable(programs.remove(key)).ifPresent(WarmProgram::close);
    }

    /** Ends every interpreter, and forgets what was learnt. It does not block. */
    public void clear() {
        programs.keySet().forEach(this::forget);
    }

    public Use use() {
        return new Use(withInterpreters().size(), forked.sum(), cold.sum());
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            sweeper.close();
            Optional.ofNullable(warmer).ifPresent(ThreadPoolExecutor::shutdown);
        }
        clear();
    }
}
