package dev.gangway.launcher.sandbox;

import static dev.gangway.launcher.linux.Libc.AF_INET;
import static dev.gangway.launcher.linux.Libc.AF_INET6;
import static dev.gangway.launcher.linux.Libc.AF_UNIX;
import static dev.gangway.launcher.linux.Libc.EACCES;
import static dev.gangway.launcher.linux.Libc.ENOSYS;
import static dev.gangway.launcher.linux.Libc.EPERM;
import static dev.gangway.launcher.linux.Libc.IPPROTO_TCP;
import static dev.gangway.launcher.linux.Libc.O_ACCMODE;
import static dev.gangway.launcher.linux.Libc.O_CREAT;
import static dev.gangway.launcher.linux.Libc.O_EXCL;
import static dev.gangway.launcher.linux.Libc.O_TMPFILE;
import static dev.gangway.launcher.linux.Libc.O_TRUNC;
import static dev.gangway.launcher.linux.Libc.SOCK_DGRAM;
import static dev.gangway.launcher.linux.Libc.SOCK_SEQPACKET;
import static dev.gangway.launcher.linux.Libc.SOCK_STREAM;
import static dev.gangway.launcher.linux.Libc.SOCK_TYPE_MASK;

import com.sun.jna.Platform;
import dev.gangway.api.process.Sandbox;
import dev.gangway.launcher.broker.CallBroker;
import dev.gangway.launcher.linux.CallChain;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import dev.gangway.launcher.linux.Syscall;
import dev.gangway.launcher.sandbox.KernelAbilities.Ability;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The seccomp filters, in classic BPF. A sandbox's closes the ways that this kernel's Landlock leaves open, and holds the calls that
 * the {@link CallBroker} answers. The first rule that matches a call decides it.
 */
public final class SyscallFilter {
    /**
     * The fourth argument of the execve that starts a program. The daemon's thread sleeps until that call is over, and has no listener
     * yet, so the call must not be held. A program that passes this too only keeps its own call out of the report of denials.
     */
    public static final int FIRST_EXEC = 0x47414e47;

    private static final int LOAD = 0x20;
    private static final int AND = 0x54;
    private static final int IF_EQUAL = 0x15;
    private static final int IF_AT_LEAST = 0x35;
    private static final int RETURN = 0x06;

    private static final int KILL_PROCESS = 0x80000000;
    private static final int ERRNO = 0x00050000;
    private static final int USER_NOTIF = 0x7fc00000;
    private static final int ALLOW = 0x7fff0000;

    // struct seccomp_data.
    private static final int NUMBER = 0;
    private static final int ARCH = 4;
    private static final int ARGUMENTS = 16;
    private static final int OWN_ARCH = Platform.isIntel() ? 0xc000003e : 0xc00000b7;

    private static final int IPPROTO_UDP = 17;
    private static final int MSG_FASTOPEN = 0x20000000;
    private static final int PRIO_PROCESS = 0;
    private static final int IOPRIO_WHO_PROCESS = 1;
    private static final int WHOLE = -1;

    private static final int F_SETOWN = 8;
    private static final int F_SETOWN_EX = 15;
    private static final int F_SETLEASE = 1024;
    private static final int F_SETDELEG = 1040;
    private static final int SO_LINGER = 13;
    private static final int SET_MODE_FILTER = 1;
    private static final int FLAG_NEW_LISTENER = 1 << 3;

    /** Once the daemon has taken a call, only a fatal signal ends the wait, so a call is never made twice. Until then, any signal can end it. */
    private static final int FLAG_WAIT_KILLABLE_RECV = 1 << 5;

    /**
     * FIONREAD, FIONBIO, FIONCLEX, FIOCLEX, TCGETS, TCGETS2, TIOCGWINSZ, TIOCGPGRP, SIOCOUTQ, SIOCATMARK, SIOCGIFCONF,
     * SIOCGIFINDEX, FICLONE, FICLONERANGE, FS_IOC_FIEMAP and FS_IOC_GETFLAGS.
     */
    private static final int[] HARMLESS_IOCTLS = {
        0x541B,
        0x5421,
        0x5450,
        0x5451,
        0x5401,
        0x802C542A,
        0x5413,
        0x540F,
        0x5411,
        0x8905,
        0x8912,
        0x8933,
        0x40049409,
        0x4020940D,
        0xC020660B,
        0x80086601
    };

    private static final Map<Kind, SyscallFilter> COMPILED = new ConcurrentHashMap<>();

    /** struct sock_fprog comes first, and then the instructions that it points to. */
    private static final int FIRST = 16;

    private static final SyscallFilter ALLOWING_ALL = new SyscallFilter().allowTheRest();

    private final NativeBuffer program = NativeBuffer.allocate(8192);
    private final ByteBuffer code = program.bytes().position(FIRST);

    /** Which calls a sandbox's filter holds for the daemon. */
    enum Brokering {
        /** None, so what only the daemon could allow is refused. */
        NONE,
        USUAL,
        /** Also every call whose denial can be foretold. */
        WATCHING;

        private int verdict(int errno) {
            return this == NONE ? ERRNO | errno : USER_NOTIF;
        }
    }

    /** What a sandbox may or may not give its program. */
    enum Feature {
        NETWORK,
        SOCKETS,
        TMP
    }

    /** All that a sandbox's filter depends on. */
    record Kind(KernelAbilities kernel, Set<Feature> features, Brokering brokering) {
        static Kind of(KernelAbilities kernel, Sandbox sandbox, Brokering brokering) {
            Set<Feature> features = EnumSet.allOf(Feature.class);
            features.removeIf(feature -> switch (feature) {
                case NETWORK -> !sandbox.network();
                case SOCKETS -> sandbox.sockets().isEmpty();
                case TMP -> !sandbox.tmp();
            });
            return new Kind(kernel, features, brokering);
        }

        boolean has(Feature feature) {
            return features.contains(feature);
        }
    }

    private SyscallFilter() {}

    static SyscallFilter of(Kind kind) {
        return COMPILED.computeIfAbsent(kind, key -> new SyscallFilter().compile(key));
    }

    /** A filter with which to try whether filters can be installed. */
    static SyscallFilter allowingAll() {
        return ALLOWING_ALL;
    }

    void addInstallation(CallChain calls) {
        calls.add("prctl", Libc.PR_SET_SECCOMP, Libc.SECCOMP_MODE_FILTER, program.address());
    }

    /** The listener becomes the child's lowest free descriptor. */
    void addInstallationWithListener(CallChain calls) {
        calls.add(
                "syscall",
                Syscall.SECCOMP.number,
                SET_MODE_FILTER,
                FLAG_NEW_LISTENER | FLAG_WAIT_KILLABLE_RECV,
                program.address());
    }

    /** A trial's filter, as instructions in hexadecimal. Every call but those {@code allowed} waits for the daemon's word. */
    public static String forTrial(List<Syscall> allowed) {
        SyscallFilter filter = new SyscallFilter();
        filter.loadNumber();
        allowed.forEach(call -> filter.answer(call, ALLOW));
        filter.emit(RETURN, 0, 0, USER_NOTIF);
        return HexFormat.of().formatHex(filter.program.copy(filter.code.position()), FIRST, filter.code.position());
    }

    private void loadNumber() {
        emit(LOAD, 0, 0, ARCH);
        emit(IF_EQUAL, 1, 0, OWN_ARCH);
        emit(RETURN, 0, 0, KILL_PROCESS);
        emit(LOAD, 0, 0, NUMBER);
    }

    private SyscallFilter compile(Kind kind) {
        loadNumber();
        // Calls that are newer than this filter, and those of x32, seem not to exist.
        emit(IF_AT_LEAST, 0, 1, Syscall.SETXATTRAT.number);
        emit(RETURN, 0, 0, ERRNO | ENOSYS);
        // What these are asked to do, a filter cannot see.
        deny(ENOSYS, Syscall.IO_URING_SETUP, Syscall.OPENAT2);
        sockets(kind);
        files(kind);
        otherProcesses(kind.brokering());
        if (!kind.kernel().has(Ability.SCOPES)) {
            signals(kind.brokering());
        }
        if (!kind.kernel().has(Ability.SCOPES) || !kind.kernel().has(Ability.DEVICES)) {
            // An ioctl can drive a device, or name the process that a socket's signals go to.
            unless(Syscall.IOCTL, 1, WHOLE, ERRNO | Libc.ENOTTY, HARMLESS_IOCTLS);
        }
        if (kind.brokering() != Brokering.NONE) {
            // Once the daemon had gone, a program with a listener of its own could answer its held calls itself.
            require(Syscall.SECCOMP, 1, FLAG_NEW_LISTENER, 0);
            if (kind.has(Feature.TMP)) {
                temporaryFiles();
            }
        }
        if (kind.brokering() == Brokering.WATCHING) {
            when(Syscall.EXECVE, 3, WHOLE, FIRST_EXEC, ALLOW);
            CallBroker.ON_PATHS.forEach(call -> answer(call, USER_NOTIF));
        }
        return allowTheRest();
    }

    private SyscallFilter allowTheRest() {
        emit(RETURN, 0, 0, ALLOW);
        code.putShort(0, (short) ((code.position() - FIRST) / Long.BYTES))
                .putLong(Long.BYTES, program.address() + FIRST);
        return this;
    }

    /** Landlock lets any Unix socket be reached by its path, and guards a TCP port only against a plain connect. */
    private void sockets(Kind kind) {
        when(Syscall.SOCKET, 0, WHOLE, AF_UNIX, kind.brokering().verdict(EACCES));
        require(Syscall.SOCKET, 0, WHOLE, AF_INET, AF_INET6);
        if (kind.has(Feature.NETWORK)) {
            require(Syscall.SOCKET, 1, SOCK_TYPE_MASK, SOCK_STREAM, SOCK_DGRAM);
            require(Syscall.SOCKET, 2, WHOLE, 0, IPPROTO_TCP, IPPROTO_UDP);
            require(Syscall.SENDTO, 3, MSG_FASTOPEN, 0);
            require(Syscall.SENDMSG, 2, MSG_FASTOPEN, 0);
            require(Syscall.SENDMMSG, 3, MSG_FASTOPEN, 0);
        } else {
            answer(Syscall.SOCKET, kind.brokering() == Brokering.WATCHING ? USER_NOTIF : ERRNO | EACCES);
        }
        if (kind.has(Feature.NETWORK) && kind.has(Feature.SOCKETS)) {
            // A lingering socket that was sent to a datagram relay would hold up the daemon's thread that closed it.
            unless(Syscall.SETSOCKOPT, 1, WHOLE, ALLOW, Libc.SOL_SOCKET);
            when(Syscall.SETSOCKOPT, 2, WHOLE, SO_LINGER, ERRNO | EACCES);
        }
        if (kind.brokering() != Brokering.NONE) {
            answer(Syscall.CONNECT, USER_NOTIF);
        }
        if (!kind.kernel().has(Ability.PORTS)) {
            deny(EACCES, Syscall.BIND);
        }
        // One of a pair of datagram sockets could still send to any path.
        require(Syscall.SOCKETPAIR, 0, WHOLE, AF_UNIX);
        require(Syscall.SOCKETPAIR, 1, SOCK_TYPE_MASK, SOCK_STREAM, SOCK_SEQPACKET);
    }

    /** Landlock guards what a file holds, but not its mode or owner. */
    private void files(Kind kind) {
        CallBroker.ON_ATTRIBUTES.forEach(call -> answer(call, kind.brokering().verdict(EPERM)));
        deny(EACCES, Syscall.INOTIFY_ADD_WATCH, Syscall.FANOTIFY_INIT);
        // A lease or a delegation would hold up each of the daemon's threads that used the file, for 45 seconds at a
        // time.
        when(Syscall.FCNTL, 1, WHOLE, F_SETLEASE, ERRNO | EACCES);
        when(Syscall.FCNTL, 1, WHOLE, F_SETDELEG, ERRNO | EACCES);
        // Mode 3 opens a file for neither reading nor writing, so Landlock would allow it.
        whenOpening(O_ACCMODE, O_ACCMODE, ERRNO | EACCES);
        if (!kind.kernel().has(Ability.TRUNCATE)) {
            // O_TRUNC empties even a file that is opened only for reading.
            whenOpening(O_ACCMODE | O_TRUNC, O_TRUNC, ERRNO | EACCES);
            answer(Syscall.TRUNCATE, kind.brokering().verdict(EACCES));
        }
    }

    /** A filter cannot see a path, so it holds every call that could make, move or remove a temporary file in /tmp. */
    private void temporaryFiles() {
        whenOpening(O_CREAT | O_EXCL, O_CREAT | O_EXCL, USER_NOTIF);
        whenOpening(O_TMPFILE, O_TMPFILE, USER_NOTIF);
        for (Syscall call : List.of(
                Syscall.UNLINK, Syscall.LINK, Syscall.LINKAT, Syscall.RENAME, Syscall.RENAMEAT, Syscall.RENAMEAT2)) {
            answer(call, USER_NOTIF);
        }
        when(Syscall.UNLINKAT, 2, WHOLE, 0, USER_NOTIF);
    }

    /** A program can join no group but its own, so it may always signal the group that it is in. */
    private void signals(Brokering brokering) {
        unless(Syscall.KILL, 0, WHOLE, brokering.verdict(EPERM), 0);
        for (Syscall call :
                List.of(Syscall.TKILL, Syscall.TGKILL, Syscall.RT_SIGQUEUEINFO, Syscall.RT_TGSIGQUEUEINFO)) {
            answer(call, brokering.verdict(EPERM));
        }
        deny(ENOSYS, Syscall.PIDFD_SEND_SIGNAL);
        when(Syscall.FCNTL, 1, WHOLE, F_SETOWN, ERRNO | EPERM);
        when(Syscall.FCNTL, 1, WHOLE, F_SETOWN_EX, ERRNO | EPERM);
    }

    /**
     * The kernel lets a process do these to any other of its user. A low enough limit would kill the daemon. The id 0 means the caller,
     * and the daemon judges any other.
     */
    private void otherProcesses(Brokering brokering) {
        int judged = brokering.verdict(EPERM);
        for (Syscall call : List.of(
                Syscall.PRLIMIT64,
                Syscall.SCHED_SETAFFINITY,
                Syscall.SCHED_SETATTR,
                Syscall.SCHED_SETPARAM,
                Syscall.SCHED_SETSCHEDULER)) {
            unless(call, 0, WHOLE, judged, 0);
        }
        require(Syscall.SETPRIORITY, 0, WHOLE, PRIO_PROCESS);
        require(Syscall.IOPRIO_SET, 0, WHOLE, IOPRIO_WHO_PROCESS);
        for (Syscall call : List.of(Syscall.SETPRIORITY, Syscall.IOPRIO_SET, Syscall.SETPGID)) {
            unless(call, 1, WHOLE, judged, 0);
        }
        deny(EPERM, Syscall.BPF, Syscall.PERF_EVENT_OPEN, Syscall.USERFAULTFD);
        deny(EPERM, Syscall.ADD_KEY, Syscall.REQUEST_KEY, Syscall.KEYCTL, Syscall.MQ_OPEN, Syscall.MQ_UNLINK);
        deny(
                EPERM,
                Syscall.SHMGET,
                Syscall.SHMAT,
                Syscall.SHMCTL,
                Syscall.MSGGET,
                Syscall.MSGSND,
                Syscall.MSGRCV,
                Syscall.MSGCTL);
        deny(EPERM, Syscall.SEMGET, Syscall.SEMOP, Syscall.SEMTIMEDOP, Syscall.SEMCTL);
    }

    private void deny(int errno, Syscall... calls) {
        for (Syscall call : calls) {
            answer(call, ERRNO | errno);
        }
    }

    private void answer(Syscall call, int verdict) {
        if (call.number >= 0) {
            emit(IF_EQUAL, 0, 1, call.number);
            emit(RETURN, 0, 0, verdict);
        }
    }

    private void whenOpening(int mask, int flags, int verdict) {
        when(Syscall.OPEN, 1, mask, flags, verdict);
        when(Syscall.OPENAT, 2, mask, flags, verdict);
    }

    /** Gives a verdict if an int argument, masked, is {@code value}. It leaves the call's number loaded again. */
    private void when(Syscall call, int argument, int mask, int value, int verdict) {
        if (call.number >= 0) {
            loadArgument(call, argument, mask, 1);
            emit(IF_EQUAL, 0, 1, value);
            emit(RETURN, 0, 0, verdict);
            emit(LOAD, 0, 0, NUMBER);
        }
    }

    private void require(Syscall call, int argument, int mask, int... values) {
        unless(call, argument, mask, ERRNO | EACCES, values);
    }

    /** Gives a verdict unless an int argument, masked, is one of {@code values}. It leaves the call's number loaded again. */
    private void unless(Syscall call, int argument, int mask, int verdict, int... values) {
        if (call.number >= 0) {
            loadArgument(call, argument, mask, values.length);
            for (int i = 0; i < values.length; i++) {
                emit(IF_EQUAL, values.length - i, 0, values[i]);
            }
            emit(RETURN, 0, 0, verdict);
            emit(LOAD, 0, 0, NUMBER);
        }
    }

    /** Any other call skips the loading, so many comparisons, a verdict and the loading of the number. */
    private void loadArgument(Syscall call, int argument, int mask, int comparisons) {
        emit(IF_EQUAL, 0, comparisons + 4, call.number);
        emit(LOAD, 0, 0, ARGUMENTS + argument * Long.BYTES);
        emit(AND, 0, 0, mask);
    }

    /** A jump skips so many instructions. */
    private void emit(int operation, int ifTrue, int ifFalse, int operand) {
        code.putShort((short) operation).put((byte) ifTrue).put((byte) ifFalse).putInt(operand);
    }
}
