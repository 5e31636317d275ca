package dev.gangway.launcher.warm;

import static dev.gangway.launcher.linux.Libc.AF_INET;
import static dev.gangway.launcher.linux.Libc.AF_INET6;
import static dev.gangway.launcher.linux.Libc.SOCK_STREAM;
import static dev.gangway.launcher.linux.Libc.SOCK_TYPE_MASK;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.Syscall;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Which system calls a program may make once for all its requests: those that change nothing outside the process, and learn
 * only what is the same for every request or can be watched for a change. A call that is not known here may not.
 */
final class TrialRules implements AutoCloseable {
    /** The descriptor that the trial writes its own messages to. It is never open. */
    static final int MESSAGES = Integer.MAX_VALUE;

    /** These are not even looked at. The trial hands over its listener with sendmsg, and can connect no other socket. */
    static final List<Syscall> HARMLESS = List.of(
            Syscall.BRK,
            Syscall.CLOCK_GETRES,
            Syscall.CLOCK_GETTIME,
            Syscall.FADVISE64,
            Syscall.FUTEX,
            Syscall.GETCWD,
            Syscall.GETEGID,
            Syscall.GETEUID,
            Syscall.GETGID,
            Syscall.GETGROUPS,
            Syscall.GETPPID,
            Syscall.GETTID,
            Syscall.GETUID,
            Syscall.LSEEK,
            Syscall.MADVISE,
            Syscall.MPROTECT,
            Syscall.MREMAP,
            Syscall.MUNMAP,
            Syscall.RT_SIGACTION,
            Syscall.RT_SIGPROCMASK,
            Syscall.RT_SIGRETURN,
            Syscall.SCHED_GETAFFINITY,
            Syscall.SENDMSG,
            Syscall.SIGALTSTACK,
            Syscall.SYSINFO,
            Syscall.UMASK,
            Syscall.UNAME);

    private static final int PATH_MAX = 4096;
    private static final int MOST_PATHS = 100_000;

    /** O_WRONLY, O_RDWR, O_CREAT and O_TRUNC. */
    private static final int WRITING = 0x1 | 0x2 | 0x40 | 0x200;

    /** MAP_SHARED and MAP_ANONYMOUS. */
    private static final int SHARED_MEMORY = 0x1 | 0x20;

    /** TCGETS, TCGETS2, TIOCGWINSZ, FIONCLEX and FIOCLEX. */
    private static final List<Integer> HARMLESS_IOCTLS = List.of(0x5401, 0x802C542A, 0x5413, 0x5450, 0x5451);

    private static final int F_GETFD = 1;
    private static final int F_SETFD = 2;
    private static final int F_GETFL = 3;

    /** What Python's random module asks for as it loads. It seeds itself again in each fork. */
    private static final int MERSENNE_SEED = 624 * Integer.BYTES;

    private static final Optional<String> NONE = Optional.empty();

    private final Path process;
    private final FileChannel memory;
    private final String folder;
    private final LoadedFiles files;
    private boolean probed;

    TrialRules(int pid, Path folder, LoadedFiles files) throws IOException {
        this.process = Path.of("/proc/" + pid);
        this.memory = FileChannel.open(process.resolve("mem"));
        this.folder = Octets.of(folder);
        this.files = files;
    }

    /** What the call does that each request must do for itself, if anything. It notes the files that are used. */
    Optional<String> objection(int number, long[] arguments) throws IOException {
        Syscall call = Syscall.of(number).orElse(null);
        if (call == null) {
            return Optional.of("makes system call " + number);
        }
        int fd = (int) arguments[0];
        int second = (int) arguments[1];
        return switch (call) {
            case READ, PREAD64, FSTAT -> when(fd == 0, "reads stdin");
            case WRITE, WRITEV -> when(fd != 2, "writes to stdout");
            case CLOSE -> when(fd >= 0 && fd <= 2, "closes stdin, stdout or stderr");
            case DUP, DUP2, DUP3 -> Optional.of("copies a descriptor");
            case FCNTL ->
                when(
                        second != F_GETFD && second != F_GETFL && (second != F_SETFD || fd <= 2),
                        "copies, locks or changes a descriptor");
            case IOCTL -> when(!HARMLESS_IOCTLS.contains(second), "calls ioctl");
            case MMAP -> when((arguments[3] & SHARED_MEMORY) == SHARED_MEMORY, "maps shared memory");
            case PRLIMIT64 ->
                when(
                        arguments[2] != 0 || second == Libc.RLIMIT_CPU || second == Libc.RLIMIT_CORE,
                        "uses its resource limits");
            case GETRANDOM -> when(second != MERSENNE_SEED, "uses random numbers");
            case OPEN -> open(path(Libc.AT_FDCWD, string(arguments[0])), second);
            case OPENAT -> open(path(fd, string(arguments[1])), (int) arguments[2]);
            case STAT, LSTAT, ACCESS, READLINK -> look(Libc.AT_FDCWD, string(arguments[0]));
            case NEWFSTATAT, STATX, FACCESSAT, FACCESSAT2, READLINKAT -> look(fd, string(arguments[1]));
            case GETDENTS64 -> {
                files.addContents(opened(fd));
                yield NONE;
            }
            case CLONE, CLONE3, FORK, VFORK, EXECVE, PIPE, PIPE2 -> Optional.of("starts a process or a thread");
            // Modules make these to see what the system has, and close them again.
            case EPOLL_CREATE1, GETSOCKNAME -> probe();
            case SOCKET -> isTcp(fd, second) ? probe() : Optional.of("opens a socket");
            case BIND -> when(!read(arguments[1] + 2, 2).equals("\0\0"), "binds a port");
            case CONNECT, SOCKETPAIR -> Optional.of("opens a connection");
            case CHDIR, FCHDIR -> Optional.of("changes its folder");
            case GETPID -> Optional.of("asks for its process id");
            case EXIT_GROUP -> Optional.of("fails or exits");
            default -> Optional.of("calls " + call);
        };
    }

    private static boolean isTcp(int family, int type) {
        return (family == AF_INET || family == AF_INET6) && (type & SOCK_TYPE_MASK) == SOCK_STREAM;
    }

    private Optional<String> probe() {
        probed = true;
        return NONE;
    }

    /** Why the script cannot be paused just now, if it cannot. A fork can reopen files, and nothing else. */
    Optional<String> objectionToPause() throws IOException {
        if (!probed) {
            return NONE;
        }
        probed = false;
        try (Stream<Path> open = Files.list(process.resolve("fd"))) {
            return when(
                    open.anyMatch(fd -> !String.valueOf(fd.getFileName()).matches("[012]") && !Files.isRegularFile(fd)),
                    "keeps a socket or an epoll open");
        }
    }

    private static Optional<String> when(boolean objectionable, String deed) {
        return objectionable ? Optional.of(deed) : NONE;
    }

    private Optional<String> open(Path path, int flags) {
        if ((flags & WRITING) != 0) {
            return Optional.of("opens " + path + " for writing");
        } else if (path.startsWith("/dev") && String.valueOf(path.getFileName()).endsWith("random")) {
            return Optional.of("uses random numbers");
        }
        boolean ordinary = Files.isRegularFile(path) || Files.isDirectory(path) || !Files.exists(path);
        return ordinary && !isOwnState(path) ? watch(path) : Optional.of("opens " + path);
    }

    private Optional<String> look(int base, String name) throws IOException {
        if (name.isEmpty()) {
            return when(base == 0, "reads stdin");
        }
        Path path = path(base, name);
        return isOwnState(path) ? Optional.of("looks at " + path) : watch(path);
    }

    /** Such a path means something else to the daemon, or changes unseen. */
    private static boolean isOwnState(Path path) {
        return (path.startsWith("/proc") && !path.startsWith("/proc/sys/crypto"))
                || path.startsWith("/dev/fd")
                || path.toString().startsWith("/dev/std");
    }

    /** Compiled modules are written by every cold run, and follow their source. */
    private Optional<String> watch(Path path) {
        if (!path.resolveSibling("").endsWith("__pycache__")) {
            files.add(path);
        }
        return when(files.count() > MOST_PATHS, "uses too many files");
    }

    private Path path(int base, String name) throws IOException {
        return Octets.path(
                name.startsWith("/") ? name : (base == Libc.AT_FDCWD ? folder : Octets.of(opened(base))) + "/" + name);
    }

    private Path opened(int fd) throws IOException {
        return Files.readSymbolicLink(process.resolve("fd/" + fd));
    }

    private String string(long address) throws IOException {
        return read(address, PATH_MAX).split("\0", 2)[0];
    }

    /** Octets of the trial's memory: fewer, if its mapping ends first. */
    String read(long address, long length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate((int) Math.max(0, Math.min(length, PATH_MAX)));
        memory.read(bytes, address);
        return new String(bytes.array(), 0, bytes.position(), ISO_8859_1);
    }

    /** A program's text, fit for one line of the log. */
    static String printable(String text) {
        return text.substring(0, Math.min(text.length(), 300)).replaceAll("\\p{Cc}", "?");
    }

    @Override
    public void close() throws IOException {
        memory.close();
    }
}
