package dev.gangway.launcher.pipes;

import static dev.gangway.launcher.linux.Libc.EPOLLET;
import static dev.gangway.launcher.linux.Libc.EPOLLIN;
import static dev.gangway.launcher.linux.Libc.O_CLOEXEC;
import static dev.gangway.launcher.linux.Libc.pipe2;
import static dev.gangway.launcher.linux.Libc.syscall;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Child;
import dev.gangway.api.process.Exit;
import dev.gangway.launcher.ledger.ProcessGroups;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.NativeBuffer;
import dev.gangway.launcher.linux.Syscall;
import dev.gangway.launcher.sandbox.Confinement;
import dev.gangway.launcher.sandbox.LimitLog;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A child: its three pipes, its process group, and the pidfd that tells of its exit. */
public final class NativeChild implements Child {
    private final int pid;
    private final ProcessGroups.Group group;
    private final StdinPipe stdin;
    private final StdoutPipe stdout;
    private final StderrPipe stderr;
    private final LimitLog limitLog;
    private final Runnable onReaped;
    private final CompletableFuture<Exit> exit = new CompletableFuture<>();
    private Subscription watch = () -> {};

    /** Makes the process: a child of the daemon that leads a new group. If it throws, nothing is left of it. */
    public interface Origin {
        /** Returns its pid. {@code standard} are to be its descriptors 0 to 2. */
        int start(Confinement confinement, List<Descriptor> standard) throws Errno;
    }

    /** Starts the process, which blocks. If this throws, nothing is left of it. */
    NativeChild(Origin origin, Confinement confinement, Poller poller, ProcessGroups groups, Runnable onReaped)
            throws Errno {
        this.limitLog = new LimitLog(confinement.command().limits());
        this.onReaped = onReaped;
        List<Descriptor> ours = new ArrayList<>(3);
        List<Descriptor> theirs = new ArrayList<>(3);
        try {
            pipe(theirs, ours);
            pipe(ours, theirs);
            pipe(ours, theirs);
            pid = origin.start(confinement, theirs);
        } catch (Errno | RuntimeException e) {
            ours.forEach(Descriptor::close);
            throw e;
        } finally {
            theirs.forEach(Descriptor::close);
        }
        group = groups.add(pid, confinement.handOver());
        stdin = new StdinPipe(ours.get(0), poller);
        stderr =
                new StderrPipe(ours.get(2), limitLog.watch(confinement.command().stderr()));
        stdout = new StdoutPipe(ours.get(1), poller, stderr);
        try {
            stdout.watch();
            stderr.watch(poller);
            watchExit(poller);
        } catch (Errno e) {
            group.kill();
            stdout.close();
            reap();
            throw e;
        }
    }

    public static void pipe(List<Descriptor> readEnds, List<Descriptor> writeEnds) throws Errno {
        NativeBuffer ends = NativeBuffer.own();
        Errno.check(pipe2(ends.address(), O_CLOEXEC));
        readEnds.add(new Descriptor(ends.bytes().getInt(0)));
        writeEnds.add(new Descriptor(ends.bytes().getInt(Integer.BYTES)));
    }

    private synchronized void watchExit(Poller poller) throws Errno {
        Descriptor pidfd = new Descriptor(syscall(Syscall.PIDFD_OPEN.number, pid, 0, 0, 0));
        try {
            watch = poller.epoll().watch(pidfd, EPOLLIN | EPOLLET, events -> onExit(pidfd));
        } catch (Errno e) {
            pidfd.close();
            throw e;
        }
    }

    private void onExit(Descriptor pidfd) {
        synchronized (this) {
            watch.close();
            pidfd.close();
        }
        Exit how = reap();
        limitLog.onExit(how, group.processorTimeAtExit(), group.wasSignalled()).ifPresent(stderr::note);
        onReaped.run();
        exit.complete(how);
        stdout.onExit(how);
    }

    private Exit reap() {
        Exit how = group.reapLeader();
        stderr.onExit();
        stdin.close();
        return how;
    }

    @Override
    public int pid() {
        return pid;
    }

    @Override
    public CompletableFuture<Void> write(ByteBuffer bytes) {
        return stdin.write(bytes);
    }

    @Override
    public void closeInput() {
        stdin.close();
    }

    @Override
    public Body output() {
        return stdout;
    }

    @Override
    public void expectReadsOn(Loop loop) {
        stdout.expectReadsOn(loop);
    }

    @Override
    public boolean hasOutput() {
        return stdout.isReady();
    }

    @Override
    public CompletableFuture<Exit> exit() {
        return exit;
    }

    @Override
    public Duration processorTime() {
        return group.processorTime();
    }

    @Override
    public void terminate() {
        group.terminate();
    }

    /** Sends nothing now, and KILL if it has not exited by itself after the grace period. */
    public void killAfterGrace() {
        group.killAfterGrace();
    }

    /** For one whose forks are the daemon's children. */
    public void reapMembersToo() {
        group.reapMembersToo();
    }

    public void kill() {
        group.kill();
    }
}
