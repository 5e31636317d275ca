package dev.gangway.launcher.warm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.process.Command;
import dev.gangway.api.process.WarmAllowance;
import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.MessageSocket;
import dev.gangway.launcher.linux.NativeBuffer;
import dev.gangway.launcher.linux.Syscall;
import dev.gangway.launcher.pipes.ChildStarter;
import dev.gangway.launcher.pipes.NativeChild;
import dev.gangway.launcher.pipes.Spawn;
import dev.gangway.launcher.sandbox.Confinement;
import dev.gangway.launcher.sandbox.ResourceLimit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An interpreter that makes copies of itself, each a child of the daemon and so a {@link NativeChild} like any other. Its
 * side is in fork_server.py and fork_server.pl. Its stdin is a {@link MessageSocket}, and NULs part a message's words.
 *
 * <pre>
 * from it    ready                    when it has started, and again when it has loaded
 * from it    unfit                    in place of that, if its thread id is not at THREAD_ID_OFFSET
 * to it      load POINT               run the script up to a point that the trial has reported, counting from 0
 * to it      fork SIZE + a socket     it answers there with a negative errno; or the fork with its pid, and reads one of:
 *
 * to a fork  run NAME=VALUE...        + stdin, stdout, stderr and any Landlock rulesets
 * to a fork  trial FILTER PATTERN...  + the same. It answers with the filter's listener, or why there is none
 * </pre>
 *
 * No request passes through the interpreter itself. It exits when its stdin is closed.
 */
final class ForkServer implements AutoCloseable {
    /** A fork takes a millisecond, so an interpreter that takes this long has been stopped. */
    private static final Duration FORK_TIME = Duration.ofSeconds(10);

    /** CLONE_PARENT, and what fork itself passes: CLONE_CHILD_SETTID, CLONE_CHILD_CLEARTID and SIGCHLD. */
    private static final int CLONE_FLAGS = 0x8000 | 0x1000000 | 0x200000 | Libc.SIGCHLD;

    /**
     * Where glibc keeps a thread's id, counted from the head of its robust list, whose address the kernel tells. A fork has
     * the kernel write its own id there. glibc does not promise this layout, so each interpreter first looks for its id there.
     */
    private static final int THREAD_ID_OFFSET = -16;

    private static final String NUMBERS =
            Stream.of(Syscall.values()).map(call -> call + "=" + call.number).collect(Collectors.joining(" "))
                    + " SECCOMP_FILTER_FLAG_NEW_LISTENER=8 CLONE_FLAGS=" + CLONE_FLAGS
                    + " PR_SET_NO_NEW_PRIVS=" + Libc.PR_SET_NO_NEW_PRIVS + " AT_FDCWD=" + Libc.AT_FDCWD
                    + " O_CLOEXEC=" + Libc.O_CLOEXEC + " TRIAL_FD=" + TrialRules.MESSAGES
                    + " WHERE_SIGNAL=" + LoadTrial.WHERE_SIGNAL + " THREAD_ID_OFFSET=" + THREAD_ID_OFFSET;

    private final ChildStarter starter;
    private final MessageSocket control;
    private final List<Descriptor> stderr = new ArrayList<>();
    private final NativeChild process;
    private @Nullable Confinement sandbox;

    /** What it wrote to stderr as it loaded, such as warnings. Each fork's stderr opens with that. */
    private byte[] warnings = {};

    ForkServer(ChildStarter starter, ScriptInterpreter interpreter, Command script) throws IOException {
        this.starter = starter;
        Command command = interpreter.server(script, NUMBERS + allowances(script));
        control = new MessageSocket();
        List<Descriptor> theirs = new ArrayList<>(List.of(control.theirs()));
        try {
            NativeChild.pipe(stderr, theirs);
            NativeChild.Origin origin = (confinement, standard) -> {
                sandbox = confinement;
                return Spawn.startInstead(command, confinement, List.of(theirs.get(0), standard.get(1), theirs.get(1)));
            };
            process = starter.start(script, origin, Optional.empty(), () -> {});
        } catch (IOException | RuntimeException e) {
            stderr.forEach(Descriptor::close);
            control.close();
            throw e;
        } finally {
            theirs.forEach(Descriptor::close);
        }
        process.output().close();
        // A fork that dies before it has given its pid is still in this group, and nothing else knows of it.
        process.reapMembersToo();
    }

    private static String allowances(Command script) {
        return Stream.of(WarmAllowance.values())
                .map(each -> " ALLOWS_" + each.name() + "="
                        + (script.limits().warmAllows().contains(each) ? 1 : 0))
                .collect(Collectors.joining());
    }

    /** Blocks until it can fork. {@code deadline} is a nanoTime. */
    void awaitReady(long deadline) throws NotWarmable, IOException {
        String state;
        try {
            state = control.receive(deadline);
        } catch (Errno e) {
            String last = new String(drainStderr(), UTF_8).lines().reduce(e.getMessage(), (earlier, later) -> later);
            throw new NotWarmable(
                    "its interpreter failed (" + TrialRules.printable(last) + ")",
                    "see that it runs by hand, on Python 3.8 or Perl 5.16 at least");
        }
        if (!state.equals("ready")) {
            throw new NotWarmable(
                    "its interpreter's C library does not keep a thread's id where a fork has to renew it",
                    "use an interpreter that is built on glibc, or set warm = false for it");
        }
        try (Stream<Path> threads = Files.list(Path.of("/proc/" + process.pid() + "/task"))) {
            if (threads.count() > 1) {
                throw new NotWarmable(
                        "its interpreter starts a thread before the script, which a fork would lack",
                        "look in sitecustomize and LD_PRELOAD, or set warm = false for it");
            }
        }
    }

    /** Blocks until it has run the script up to that point. */
    void load(int point, long deadline) throws NotWarmable, IOException {
        control.send("load\0" + point, List.of());
        try {
            awaitReady(deadline);
        } finally {
            // A connection that is still open also makes the interpreter fail, and is the better reason to give.
            requireNoConnection();
        }
        warnings = drainStderr();
        stderr.forEach(Descriptor::close);
    }

    /** The trial's sandbox refuses every socket before the trial can see the call. All forks would share the connection. */
    private void requireNoConnection() throws NotWarmable {
        Optional<Path> socket = Objects.requireNonNull(sandbox).lastConnection();
        if (socket.isPresent()) {
            throw new NotWarmable(
                    "it connects to " + TrialRules.printable(socket.get().toString()) + " as it loads",
                    "do that after its modules are loaded");
        }
    }

    private byte[] drainStderr() throws Errno {
        Descriptor pipe = stderr.get(0);
        int size = Math.min(pipe.available(), NativeBuffer.SIZE);
        NativeBuffer scratch = NativeBuffer.own();
        return scratch.copy(size == 0 ? 0 : pipe.read(scratch, size));
    }

    /** Blocks until there is a fork that has been sent {@code order}, on a channel that the caller must close. */
    NativeChild fork(Command command, String order, MessageSocket channel, Runnable onReaped) throws IOException {
        Confinement outer = Objects.requireNonNull(sandbox);
        NativeChild.Origin origin = (confinement, standard) -> {
            if (!outer.covers(confinement)) {
                throw new Errno(Libc.EACCES);
            }
            List<String> words = new ArrayList<>(List.of(order));
            if (order.startsWith("run")) {
                confinement.temporary().ifPresent(folder -> words.add("TMPDIR=" + Octets.of(folder)));
            }
            return fork(confinement, standard, String.join("\0", words), channel);
        };
        return starter.start(command, origin, Optional.of(outer), onReaped);
    }

    private int fork(Confinement confinement, List<Descriptor> standard, String order, MessageSocket channel)
            throws Errno {
        control.send("fork\0" + order.length(), List.of(channel.theirs()));
        channel.theirs().close();
        int pid = adopt(channel.receive(System.nanoTime() + FORK_TIME.toNanos()));
        try {
            for (ResourceLimit limit : ResourceLimit.of(confinement.command().limits())) {
                limit.impose(pid);
            }
            if (warnings.length > 0) {
                standard.get(2).write(ByteBuffer.wrap(warnings));
            }
            confinement.started(pid);
            channel.send(
                    order,
                    Stream.concat(standard.stream(), confinement.rulesets().stream())
                            .toList());
            return pid;
        } catch (Errno | RuntimeException e) {
            Libc.kill(pid, Libc.SIGKILL);
            Spawn.reap(pid);
            throw e;
        }
    }

    /** The interpreter has run the program's code, so its word is not enough. Only a child of ours can be given a group. */
    private int adopt(String answer) throws Errno {
        int pid = answer.matches("-?\\d{1,9}") ? Integer.parseInt(answer) : 0;
        if (pid < 0) {
            throw new Errno(-pid);
        } else if (pid == 0 || pid == process.pid() || Libc.getpgid(pid) != process.pid()) {
            throw new Errno(Libc.EPERM);
        }
        Errno.check(Libc.setpgid(pid, pid));
        return pid;
    }

    boolean isAlive() {
        return !process.exit().isDone();
    }

    /** Lets it make the forks that it has been asked for, and exit. Those that are running do not need it. */
    @Override
    public void close() {
        control.close();
        stderr.forEach(Descriptor::close);
        process.killAfterGrace();
    }

    /** Ends it at once, for when no fork is under way. */
    void kill() {
        close();
        process.kill();
    }
}
