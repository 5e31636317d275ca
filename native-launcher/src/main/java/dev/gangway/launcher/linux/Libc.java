package dev.gangway.launcher.linux;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The C library, under its own names. The constants are Linux's, and the same on x86-64 and aarch64
 * unless they ask which it is.
 *
 * <p>Pointers are passed as {@code long}, because JNA's direct mapping hands primitives over with no conversion. The
 * variadic calls are declared with fixed integer arguments, which both ABIs pass in the same registers either way.
 */
public final class Libc {
    public static final int EPERM = 1;
    public static final int ENOENT = 2;
    public static final int ESRCH = 3;
    public static final int EINTR = 4;
    public static final int E2BIG = 7;
    static final int ENOEXEC = 8;
    public static final int EAGAIN = 11;
    static final int ENOMEM = 12;
    public static final int EACCES = 13;
    public static final int EFAULT = 14;
    public static final int EEXIST = 17;
    public static final int EINVAL = 22;
    static final int ENFILE = 23;
    public static final int EMFILE = 24;
    public static final int ENOTTY = 25;
    static final int ETXTBSY = 26;
    public static final int ENOSPC = 28;
    public static final int EPIPE = 32;
    public static final int ENAMETOOLONG = 36;
    public static final int ENOSYS = 38;
    public static final int EPROTOTYPE = 91;
    public static final int EOPNOTSUPP = 95;
    public static final int ENOBUFS = 105;
    static final int ETIMEDOUT = 110;

    static final int SIGHUP = 1;
    static final int SIGINT = 2;
    public static final int SIGABRT = 6;
    public static final int SIGKILL = 9;
    public static final int SIGSEGV = 11;
    static final int SIGPIPE = 13;
    public static final int SIGTERM = 15;
    public static final int SIGCHLD = 17;
    public static final int SIGXCPU = 24;
    public static final int WNOHANG = 1;
    public static final long SIG_DFL = 0;
    static final long SIG_IGN = 1;
    static final int SIG_SETMASK = 2;

    public static final int O_ACCMODE = 3;
    public static final int O_CREAT = 0x40;
    public static final int O_EXCL = 0x80;
    public static final int O_TRUNC = 0x200;
    public static final int O_APPEND = 0x400;
    public static final int O_NONBLOCK = 0x800;
    public static final int O_DIRECTORY = Platform.isIntel() ? 0x10000 : 0x4000;

    /** The bit that is O_TMPFILE's own. It goes together with O_DIRECTORY. */
    public static final int O_TMPFILE = 0x400000;

    public static final int O_CLOEXEC = 0x80000;
    public static final int O_PATH = 0x200000;
    public static final int O_NOFOLLOW = Platform.isIntel() ? 0x20000 : 0x8000;
    public static final int AT_FDCWD = -100;
    public static final int AT_SYMLINK_NOFOLLOW = 0x100;
    public static final int AT_EMPTY_PATH = 0x1000;
    public static final int F_SETFL = 4;
    static final long FIONREAD = 0x541B;
    public static final int CLOCK_BOOTTIME = 7;

    public static final int AF_UNIX = 1;
    public static final int AF_INET = 2;
    public static final int AF_INET6 = 10;
    public static final int SOCK_TYPE_MASK = 0xf;
    public static final int SOCK_STREAM = 1;
    public static final int SOCK_DGRAM = 2;
    public static final int SOCK_SEQPACKET = 5;
    public static final int SOL_SOCKET = 1;
    public static final int IPPROTO_TCP = 6;

    static final int POLLIN = 0x1;
    static final int POLLERR = 0x8;

    public static final int EPOLL_CTL_ADD = 1;
    public static final int EPOLL_CTL_DEL = 2;
    public static final int EPOLLIN = 0x1;
    public static final int EPOLLOUT = 0x4;
    public static final int EPOLLHUP = 0x10;
    public static final int EPOLLET = 1 << 31;

    public static final int RLIMIT_CPU = 0;
    public static final int RLIMIT_CORE = 4;
    public static final int RLIMIT_NOFILE = 7;
    public static final int RLIMIT_AS = 9;

    static final int CLONE_VM = 0x100;
    static final int CLONE_VFORK = 0x4000;

    public static final int PR_SET_SECCOMP = 22;
    public static final int PR_SET_NO_NEW_PRIVS = 38;
    public static final int SECCOMP_MODE_FILTER = 2;

    private static final NativeLibrary LIBRARY = NativeLibrary.getInstance(Platform.C_LIBRARY_NAME);
    private static final Map<String, Long> ADDRESSES = new ConcurrentHashMap<>();

    static {
        if (!Platform.isLinux() || !Platform.is64Bit() || !(Platform.isIntel() || Platform.isARM())) {
            throw new UnsatisfiedLinkError("Gangway starts processes only on Linux, on x86-64 or aarch64");
        }
        Native.register(Libc.class, Platform.C_LIBRARY_NAME);
    }

    private Libc() {}

    /** The error of this thread's last call, which JNA saves before the JVM can disturb it. */
    public static int errno() {
        return Native.getLastError();
    }

    static native String strerror(int errno);

    public static native int pipe2(long descriptors, int flags);

    static native long read(int fd, long buffer, long count);

    static native long write(int fd, long buffer, long count);

    static native int close(int fd);

    public static native long pread(int fd, long buffer, long count, long offset);

    public static native int socket(int family, int type, int protocol);

    public static native int connect(int fd, byte[] address, int addressSize);

    public static native long recv(int fd, long buffer, long count, int flags);

    public static native int getpeername(int fd, long address, long addressSize);

    static native int getsockname(int fd, long address, long addressSize);

    static native int getsockopt(int fd, int level, int option, long value, long valueSize);

    static native int setsockopt(int fd, int level, int option, long value, int valueSize);

    public static native long sendto(int fd, long buffer, long count, int flags, long address, int addressSize);

    public static native int socketpair(int family, int type, int protocol, long descriptors);

    public static native long sendmsg(int fd, long message, int flags);

    public static native long recvmsg(int fd, long message, int flags);

    static native int poll(long descriptors, long count, int timeout);

    public static native int fcntl(int fd, int command, long argument);

    public static native int ioctl(int fd, long request, long argument);

    public static native int eventfd(int initial, int flags);

    public static native int eventfd_write(int fd, long value);

    public static native int epoll_create1(int flags);

    public static native int epoll_ctl(int epoll, int operation, int fd, long event);

    public static native int epoll_wait(int epoll, long events, int most, int timeout);

    public static native int kill(int pid, int signal);

    public static native int getpgid(int pid);

    public static native int setpgid(int pid, int group);

    public static native long signal(int signal, long handler);

    public static native int wait4(int pid, long status, int options, long usage);

    public static native int clock_gettime(int clock, long timespec);

    /** For the calls that glibc does not wrap, or not in every version. */
    public static native long syscall(long number, long first, long second, long third, long fourth);

    public static native int open(byte[] path, int flags);

    public static native int fchmodat(int folder, byte[] path, int mode, int flags);

    public static native int openat(int folder, byte[] path, int flags, int mode);

    public static native int fchownat(int folder, byte[] path, int user, int group, int flags);

    public static native int truncate(byte[] path, long length);

    public static native long getxattr(byte[] path, byte[] name, long value, long size);

    public static native int setxattr(byte[] path, byte[] name, byte[] value, long size, int flags);

    public static native int removexattr(byte[] path, byte[] name);

    public static native int symlink(byte[] target, byte[] path);

    public static native int link(byte[] existing, byte[] path);

    public static native int renameat2(int fromFolder, byte[] from, int toFolder, byte[] to, int flags);

    public static native int geteuid();

    public static native int getegid();

    public static native int group_member(int group);

    public static native int getrlimit(int resource, long limits);

    public static native int prlimit(int pid, int resource, long limits, long old);

    public static native int prctl(int option, long second, long third, long fourth, long fifth);

    static native int pthread_sigmask(int how, long signals, long old);

    static native int malloc_trim(long spare);

    static native long __errno_location();

    static native int getcontext(long context);

    static native void makecontext(long context, long function, int count, long a, long b, long c, long d, long e);

    static native int clone(long function, long stack, int flags, long argument);

    /** Where a function is, for a call that C will make. */
    static long address(String function) {
        return ADDRESSES.computeIfAbsent(function, name -> Pointer.nativeValue(LIBRARY.getFunction(name)));
    }

    /** An absolute path as C takes it. */
    public static byte[] string(Path path) {
        return string(Octets.of(path));
    }

    /** Octets as C takes them. */
    public static byte[] string(String octets) {
        return Octets.bytes(octets + '\0');
    }
}
