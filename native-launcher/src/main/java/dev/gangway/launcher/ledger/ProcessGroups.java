package dev.gangway.launcher.ledger;

import static dev.gangway.launcher.linux.Libc.SIGKILL;
import static dev.gangway.launcher.linux.Libc.SIGTERM;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Exit;
import dev.gangway.internal.io.Threads;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * The process groups that may still have members. A group's number is its leader's pid, which the kernel may give out
 * again once the group is empty. So a group that outlives its leader is watched, and is never signalled again after it
 * has been seen empty.
 */
public final class ProcessGroups implements AutoCloseable {
    private static final Duration SWEEP = Duration.ofMillis(200);
    private static final Duration POLL = Duration.ofMillis(10);

    /** How long KILL is given. Only a process that is stuck in the kernel needs more than a moment. */
    private static final Duration KILL_TIME = Duration.ofSeconds(5);

    /** Where struct rusage goes, after the status. It opens with the user time and the system time. */
    private static final int USAGE = Long.BYTES;

    private final Set<Group> groups = ConcurrentHashMap.newKeySet();
    private final ProcessLedger ledger;
    private final Duration grace;
    private final Subscription sweeper;

    /** First ends what an earlier run left in the ledger. */
    public ProcessGroups(Path ledgerFile, Path home, Duration grace) {
        ProcessLedger.read(ledgerFile).ifPresent(left -> OrphanedGroups.end(left, home, grace));
        this.ledger = ProcessLedger.create(ledgerFile);
        this.grace = grace;
        this.sweeper = Threads.every(SWEEP, "groups", () -> groups.forEach(Group::sweep));
    }

    /** {@code onGone} is called once the group is empty, and must not block. */
    public Group add(int leader, Runnable onGone) {
        Group group = new Group(leader, onGone);
        groups.add(group);
        return group;
    }

    /** Ends every group, and waits until their leaders have been reaped. */
    @Override
    public void close() {
        sweeper.close();
        groups.forEach(Group::terminate);
        await(grace.plus(KILL_TIME), () -> {
            groups.forEach(Group::sweep);
            return groups.isEmpty();
        });
    }

    /** Blocks until {@code condition} holds, or {@code patience} has run out. */
    public static void await(Duration patience, BooleanSupplier condition) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!condition.getAsBoolean() && deadline - System.nanoTime() > 0) {
            LockSupport.parkNanos(POLL.toNanos());
        }
    }

    private static Duration timeval(NativeBuffer memory, int at) {
        return Duration.ofSeconds(memory.bytes().getLong(at), memory.bytes().getLong(at + Long.BYTES) * 1000);
    }

    private enum State {
        RUNNING,
        TERMINATED,
        KILLED,
        GONE
    }

    /** One child and the processes that it starts. */
    public final class Group {
        private final int id;
        private final int entry;
        private final Runnable onGone;
        private State state = State.RUNNING;
        private boolean led = true;
        private boolean signalled;
        private boolean reapsMembers;
        private long killAt;
        private Duration processorTimeAtExit = Duration.ZERO;

        private Group(int id, Runnable onGone) {
            this.onGone = onGone;
            this.id = id;
            this.entry = ledger.add(id);
        }

        public synchronized void terminate() {
            if (state == State.RUNNING) {
                killAfterGrace();
                send(SIGTERM);
            }
        }

        public synchronized void killAfterGrace() {
            if (state == State.RUNNING) {
                state = State.TERMINATED;
                killAt = System.nanoTime() + grace.toNanos();
            }
        }

        public synchronized void kill() {
            if (state != State.GONE) {
                state = State.KILLED;
                send(SIGKILL);
            }
        }

        /** Its other members may be the daemon's children too. Once the leader has gone, they are reaped as they exit. */
        public synchronized void reapMembersToo() {
            reapsMembers = true;
        }

        /** Collects the leader, which has exited or has been killed. */
        public synchronized Exit reapLeader() {
            NativeBuffer result = NativeBuffer.own();
            int reaped = Errno.retryInterrupted(() -> Libc.wait4(id, result.address(), 0, result.address() + USAGE));
            if (reaped < 0) {
                // It had joined a group whose members are reaped. Its status is lost, and must not pass for success.
                result.bytes().put(0, new byte[USAGE + 4 * Long.BYTES]).putInt(0, SIGKILL);
            }
            int status = result.bytes().getInt(0);
            int signal = status & 0x7f;
            processorTimeAtExit = timeval(result, USAGE).plus(timeval(result, USAGE + 2 * Long.BYTES));
            led = false;
            sweep();
            return signal == 0 ? new Exit.Code((status >> 8) & 0xff) : new Exit.Signal(signal);
        }

        /** What the leader has used so far. */
        public synchronized Duration processorTime() {
            NativeBuffer time = NativeBuffer.own();
            // The clock's number is made as clock_getcpuclockid makes it.
            return led && Libc.clock_gettime((~id << 3) | 2, time.address()) == 0
                    ? Duration.ofSeconds(time.bytes().getLong(0), time.bytes().getLong(Long.BYTES))
                    : Duration.ZERO;
        }

        /** What the leader used, with the children that it waited for. */
        public synchronized Duration processorTimeAtExit() {
            return processorTimeAtExit;
        }

        public synchronized boolean wasSignalled() {
            return signalled;
        }

        private synchronized void sweep() {
            if (state == State.TERMINATED && System.nanoTime() - killAt >= 0) {
                kill();
            }
            if (state == State.GONE) {
                return;
            }
            if (led || (reapsMembers && reapMembers()) || (state != State.KILLED && Libc.kill(-id, 0) == 0)) {
                ledger.renew(entry, id);
            } else {
                state = State.GONE;
                ledger.remove(entry);
                onGone.run();
                groups.remove(this);
            }
        }

        /** Collects the members that have exited, and returns whether a child of the daemon is left among the rest. */
        private boolean reapMembers() {
            int reaped;
            do {
                reaped = Libc.wait4(-id, 0, Libc.WNOHANG, 0);
            } while (reaped > 0);
            return reaped == 0;
        }

        /** A leader can move to another group, so KILL is also sent to it by name. */
        private void send(int signal) {
            signalled = true;
            Libc.kill(-id, signal);
            if (led && signal == SIGKILL) {
                Libc.kill(id, signal);
            }
        }
    }
}
