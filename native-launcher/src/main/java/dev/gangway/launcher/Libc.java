package dev.gangway.launcher;

import com.sun.jna.Native;
import com.sun.jna.Platform;

/**
 * The C library, under its own names. The constants are Linux's, and the same on x86-64 and aarch64.
 *
 * <p>Pointers are passed as {@code long}, because JNA's direct mapping hands primitives over with no conversion. The
 * variadic calls are declared with fixed integer arguments, which both ABIs pass in the same registers either way.
 */
final class Libc {
    static final int ENOENT = 2;
    static final int EINTR = 4;
    static final int E2BIG = 7;
    static final int ENOEXEC = 8;
    static final int EAGAIN = 11;
    static final int ENOMEM = 12;
    static final int ENFILE = 23;
    static final int EMFILE = 24;
    static final int ETXTBSY = 26;
    static final int ENOSPC = 28;

    static final int SIGKILL = 9;
    static final int SIGTERM = 15;
    static final int SIGCHLD = 17;
    static final long SIG_DFL = 0;

    static final int O_NONBLOCK = 0x800;
    static final int O_CLOEXEC = 0x80000;
    static final int F_SETFL = 4;
    static final long FIONREAD = 0x541B;
    static final int CLOCK_BOOTTIME = 7;
    static final long SYS_PIDFD_OPEN = 434;

    static final int EPOLL_CTL_ADD = 1;
    static final int EPOLL_CTL_DEL = 2;
    static final int EPOLLIN = 0x1;
    static final int EPOLLOUT = 0x4;
    static final int EPOLLHUP = 0x10;
    static final int EPOLLET = 1 << 31;

    static final short POSIX_SPAWN_SETPGROUP = 0x2;
    static final short POSIX_SPAWN_SETSIGDEF = 0x4;
    static final short POSIX_SPAWN_SETSIGMASK = 0x8;

    static {
        if (!Platform.isLinux() || !Platform.is64Bit() || !(Platform.isIntel() || Platform.isARM())) {
            throw new UnsatisfiedLinkError("Gangway starts processes only on Linux, on x86-64 or aarch64");
        }
        Native.register(Libc.class, Platform.C_LIBRARY_NAME);
    }

    private Libc() {}

    /** The error of this thread's last call, which JNA saves before the JVM can disturb it. */
    static int errno() {
        return Native.getLastError();
    }

    static native String strerror(int errno);

    static native int pipe2(long descriptors, int flags);

    static native long read(int fd, long buffer, long count);

    static native long write(int fd, long buffer, long count);

    static native int close(int fd);

    static native int fcntl(int fd, int command, long argument);

    static native int ioctl(int fd, long request, long argument);

    static native int eventfd(int initial, int flags);

    static native int eventfd_write(int fd, long value);

    static native int epoll_create1(int flags);

    static native int epoll_ctl(int epoll, int operation, int fd, long event);

    static native int epoll_wait(int epoll, long events, int most, int timeout);

    static native int kill(int pid, int signal);

    static native long signal(int signal, long handler);

    static native int waitpid(int pid, long status, int options);

    static native int clock_gettime(int clock, long timespec);

    /** For {@code pidfd_open}, which glibc wraps only from 2.36. */
    static native long syscall(long number, long first, long second);

    // The posix_spawn family returns its error number, and leaves errno stale.

    static native int posix_spawn(long pid, long path, long actions, long attributes, long argv, long envp);

    static native int posix_spawnattr_init(long attributes);

    static native int posix_spawnattr_setflags(long attributes, short flags);

    static native int posix_spawnattr_setsigdefault(long attributes, long signals);

    static native int posix_spawnattr_setsigmask(long attributes, long signals);

    static native int posix_spawn_file_actions_init(long actions);

    static native int posix_spawn_file_actions_destroy(long actions);

    static native int posix_spawn_file_actions_adddup2(long actions, int fd, int target);

    static native int posix_spawn_file_actions_addchdir_np(long actions, long path);

    static native int posix_spawn_file_actions_addclosefrom_np(long actions, int lowest);
}
