package dev.gangway.launcher;

import static dev.gangway.launcher.Libc.EINTR;
import static dev.gangway.launcher.Libc.SIGKILL;
import static dev.gangway.launcher.Libc.SIGTERM;
import static dev.gangway.launcher.Libc.errno;
import static dev.gangway.launcher.Libc.waitpid;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.io.Threads;
import dev.gangway.api.process.Exit;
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
final class ProcessGroups implements AutoCloseable {
    private static final Duration SWEEP = Duration.ofMillis(200);
    private static final Duration POLL = Duration.ofMillis(10);

    /** How long KILL is given. Only a process that is stuck in the kernel needs more than a moment. */
    private static final Duration KILL_TIME = Duration.ofSeconds(5);

    private final Set<Group> groups = ConcurrentHashMap.newKeySet();
    private final ProcessLedger ledger;
    private final Duration grace;
    private final Subscription sweeper;

    /** First ends what an earlier run left in the ledger. */
    ProcessGroups(Path ledgerFile, Duration grace) {
        OrphanedGroups.end(ProcessLedger.read(ledgerFile), grace);
        this.ledger = ProcessLedger.create(ledgerFile);
        this.grace = grace;
        this.sweeper = Threads.every(SWEEP, "groups", () -> groups.forEach(Group::sweep));
    }

    Group add(int leader) {
        Group group = new Group(leader);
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
    static void await(Duration patience, BooleanSupplier condition) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!condition.getAsBoolean() && deadline - System.nanoTime() > 0) {
            LockSupport.parkNanos(POLL.toNanos());
        }
    }

    private enum State {
        RUNNING,
        TERMINATED,
        KILLED,
        GONE
    }

    /** One child and the processes that it starts. */
    final class Group {
        private final int id;
        private final int entry;
        private State state = State.RUNNING;
        private boolean led = true;
        private long killAt;

        private Group(int id) {
            this.id = id;
            this.entry = ledger.add(id);
        }

        synchronized void terminate() {
            if (state == State.RUNNING) {
                state = State.TERMINATED;
                killAt = System.nanoTime() + grace.toNanos();
                send(SIGTERM);
            }
        }

        synchronized void kill() {
            if (state != State.GONE) {
                state = State.KILLED;
                send(SIGKILL);
            }
        }

        /** Collects the leader, which has exited or has been killed. */
        synchronized Exit reapLeader() {
            NativeBuffer result = NativeBuffer.own();
            int reaped;
            do {
                reaped = waitpid(id, result.address(), 0);
            } while (reaped < 0 && errno() == EINTR);
            int status = result.bytes().getInt(0);
            int signal = status & 0x7f;
            led = false;
            sweep();
            return signal == 0 ? new Exit.Code((status >> 8) & 0xff) : new Exit.Signal(signal);
        }

        private synchronized void sweep() {
            if (state == State.TERMINATED && System.nanoTime() - killAt >= 0) {
                kill();
            }
            if (led || state == State.GONE) {
                return;
            }
            if (state != State.KILLED && Libc.kill(-id, 0) == 0) {
                ledger.renew(entry, id);
            } else {
                state = State.GONE;
                ledger.remove(entry);
                groups.remove(this);
            }
        }

        /** A leader can move to another group, so KILL is also sent to it by name. */
        private void send(int signal) {
            Libc.kill(-id, signal);
            if (led && signal == SIGKILL) {
                Libc.kill(id, signal);
            }
        }
    }
}
