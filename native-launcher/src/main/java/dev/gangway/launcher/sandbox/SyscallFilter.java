package dev.gangway.launcher.sandbox;

import static dev.gangway.launcher.linux.Libc.AF_INET;
import static dev.gangway.launcher.linux.Libc.AF_INET6;
import static dev.gangway.launcher.linux.Libc.AF_UNIX;
import static dev.gangway.launcher.linux.Libc.EACCES;
import static dev.gangway.launcher.linux.Libc.ENOSYS;
import static dev.gangway.launcher.linux.Libc.EPERM;
import static dev.gangway.launcher.linux.Libc.IPPROTO_TCP;
import static dev.gangway.launcher.linux.Libc.SOCK_DGRAM;
import static dev.gangway.launcher.linux.Libc.SOCK_SEQPACKET;
import static dev.gangway.launcher.linux.Libc.SOCK_STREAM;
import static dev.gangway.launcher.linux.Libc.SOCK_TYPE_MASK;

import com.sun.jna.Platform;
import dev.gangway.api.process.Sandbox;
import dev.gangway.launcher.linux.NativeBuffer;
import dev.gangway.launcher.linux.Syscall;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The seccomp filters, in classic BPF. A sandbox's closes the ways to the daemon that Landlock leaves open. */
public final class SyscallFilter {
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
    private static final int O_ACCMODE = 3;
    private static final int PRIO_PROCESS = 0;
    private static final int IOPRIO_WHO_PROCESS = 1;
    private static final int WHOLE = -1;

    private static final Map<Kind, NativeBuffer> COMPILED = new ConcurrentHashMap<>();

    /** struct sock_fprog comes first, and then the instructions that it points to. */
    private static final int FIRST = 16;

    private final NativeBuffer program = NativeBuffer.allocate(4096);
    private final ByteBuffer code = program.bytes().position(FIRST);

    private record Kind(boolean network, boolean writes) {}

    private SyscallFilter() {}

    /** The address of a struct sock_fprog. */
    static long address(Sandbox sandbox) {
        return COMPILED.computeIfAbsent(
                        new Kind(sandbox.network(), !sandbox.write().isEmpty()),
                        kind -> new SyscallFilter().compile(kind))
                .address();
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

    private NativeBuffer compile(Kind kind) {
        loadNumber();
        // Calls that are newer than this filter, and those of x32, seem not to exist.
        emit(IF_AT_LEAST, 0, 1, Syscall.SETXATTRAT.number);
        emit(RETURN, 0, 0, ERRNO | ENOSYS);
        // What these are asked to do, a filter cannot see.
        deny(ENOSYS, Syscall.IO_URING_SETUP, Syscall.OPENAT2);
        sockets(kind.network());
        files(kind.writes());
        otherProcesses();
        emit(RETURN, 0, 0, ALLOW);
        code.putShort(0, (short) ((code.position() - FIRST) / Long.BYTES))
                .putLong(Long.BYTES, program.address() + FIRST);
        return program;
    }

    /** Landlock lets any Unix socket be reached by its path, and guards a TCP port only against a plain connect. */
    private void sockets(boolean network) {
        if (network) {
            require(Syscall.SOCKET, 0, WHOLE, AF_INET, AF_INET6);
            require(Syscall.SOCKET, 1, SOCK_TYPE_MASK, SOCK_STREAM, SOCK_DGRAM);
            require(Syscall.SOCKET, 2, WHOLE, 0, IPPROTO_TCP, IPPROTO_UDP);
            require(Syscall.SENDTO, 3, MSG_FASTOPEN, 0);
            require(Syscall.SENDMSG, 2, MSG_FASTOPEN, 0);
            require(Syscall.SENDMMSG, 3, MSG_FASTOPEN, 0);
        } else {
            deny(EACCES, Syscall.SOCKET);
        }
        // One of a pair of datagram sockets could still send to any path.
        require(Syscall.SOCKETPAIR, 0, WHOLE, AF_UNIX);
        require(Syscall.SOCKETPAIR, 1, SOCK_TYPE_MASK, SOCK_STREAM, SOCK_SEQPACKET);
    }

    /**
     * Landlock guards what a file holds, but not its mode or owner. Those can be changed only through an open file, and only
     * by a program that has somewhere to write.
     */
    private void files(boolean writes) {
        if (!writes) {
            deny(EPERM, Syscall.FCHMOD, Syscall.FCHOWN, Syscall.FSETXATTR, Syscall.FREMOVEXATTR);
        }
        deny(
                EPERM,
                Syscall.CHMOD,
                Syscall.FCHMODAT,
                Syscall.FCHMODAT2,
                Syscall.CHOWN,
                Syscall.LCHOWN,
                Syscall.FCHOWNAT);
        deny(EPERM, Syscall.SETXATTR, Syscall.LSETXATTR, Syscall.REMOVEXATTR, Syscall.LREMOVEXATTR);
        deny(EACCES, Syscall.INOTIFY_ADD_WATCH, Syscall.FANOTIFY_INIT);
        // Mode 3 opens a file for neither reading nor writing, so Landlock would allow it.
        require(Syscall.OPEN, 1, O_ACCMODE, 0, 1, 2);
        require(Syscall.OPENAT, 2, O_ACCMODE, 0, 1, 2);
    }

    /** The kernel lets a process do these to any other of its user. A low enough limit would kill the daemon. */
    private void otherProcesses() {
        for (Syscall call : List.of(
                Syscall.PRLIMIT64,
                Syscall.SCHED_SETAFFINITY,
                Syscall.SCHED_SETATTR,
                Syscall.SCHED_SETPARAM,
                Syscall.SCHED_SETSCHEDULER)) {
            require(call, 0, WHOLE, 0);
        }
        require(Syscall.SETPRIORITY, 0, WHOLE, PRIO_PROCESS);
        require(Syscall.SETPRIORITY, 1, WHOLE, 0);
        require(Syscall.IOPRIO_SET, 0, WHOLE, IOPRIO_WHO_PROCESS);
        require(Syscall.IOPRIO_SET, 1, WHOLE, 0);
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

    /** Denies a call unless an int argument, masked, is one of {@code values}. It leaves the call's number loaded again. */
    private void require(Syscall call, int argument, int mask, int... values) {
        if (call.number < 0) {
            return;
        }
        emit(IF_EQUAL, 0, values.length + 4, call.number);
        emit(LOAD, 0, 0, ARGUMENTS + argument * Long.BYTES);
        emit(AND, 0, 0, mask);
        for (int i = 0; i < values.length; i++) {
            emit(IF_EQUAL, values.length - i, 0, values[i]);
        }
        emit(RETURN, 0, 0, ERRNO | EACCES);
        emit(LOAD, 0, 0, NUMBER);
    }

    /** A jump skips so many instructions. */
    private void emit(int operation, int ifTrue, int ifFalse, int operand) {
        code.putShort((short) operation).put((byte) ifTrue).put((byte) ifFalse).putInt(operand);
    }
}
