package dev.gangway.launcher.warm;

import static dev.gangway.launcher.linux.Libc.AF_INET;
import static dev.gangway.launcher.linux.Libc.AF_INET6;
import static dev.gangway.launcher.linux.Libc.AF_UNIX;
import static dev.gangway.launcher.linux.Libc.SOCK_STREAM;
import static dev.gangway.launcher.linux.Libc.SOCK_TYPE_MASK;

import dev.gangway.api.process.Command;
import dev.gangway.api.process.WarmAllowance;
import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.SeccompListener.Notice;
import dev.gangway.launcher.linux.Syscall;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Which system calls a program may make once for all its requests: those that change nothing outside the process, and learn
 * only what is the same for every request or can be watched for a change. A call that is not known here may not.
 */
final class TrialRules {
    /** The descriptor that the trial writes its own messages to. It is never open. */
    static final int MESSAGES = Integer.MAX_VALUE;

    /**
     * These are not even looked at. The trial hands over its listener with sendmsg, and can connect no other socket. C code
     * mostly reads the clock with no system call, so it would be of no use to object to the few that there are.
     */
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
            Syscall.GETPEERNAME,
            Syscall.GETPPID,
            Syscall.GETPRIORITY,
            Syscall.GETRESGID,
            Syscall.GETRESUID,
            Syscall.GETSID,
            Syscall.GETSOCKNAME,
            Syscall.GETSOCKOPT,
            Syscall.GETTID,
            Syscall.GETTIMEOFDAY,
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
            Syscall.SCHED_YIELD,
            Syscall.SENDMSG,
            Syscall.SETFSGID,
            Syscall.SETFSUID,
            Syscall.SETSOCKOPT,
            Syscall.SIGALTSTACK,
            Syscall.SYSINFO,
            Syscall.TIME,
            Syscall.UMASK,
            Syscall.UNAME);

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
    private static final int F_SETFL = 4;
    private static final int FIONBIO = 0x5421;

    /** PR_SET_VMA, which names a mapping for /proc, PR_GET_NAME, PR_CAPBSET_READ and PR_GET_AUXV. */
    private static final List<Integer> HARMLESS_PRCTLS = List.of(0x53564d41, 16, 23, 0x41555856);

    /** What libraries read in /proc to learn of the machine or the interpreter. It is the same for every request. */
    private static final Pattern STEADY_IN_PROC = Pattern.compile(
            "/proc/(self/(exe|auxv|maps)|cpuinfo|filesystems|version|sys/(crypto/|vm/|kernel/(?!random)).*)");

    /** The size of the seed that Python's random module asks for as it loads. */
    private static final int MERSENNE_SEED = 624 * Integer.BYTES;

    /** The size of the key of the vDSO's random generator. */
    private static final int VDSO_KEY = 32;

    private static final Path NULL_DEVICE = Path.of("/dev/null");
    private static final Optional<Objection> NONE = Optional.empty();

    private final TrialProcess process;
    private final Set<WarmAllowance> allowed;
    private final LoadedFiles files;
    private Path folder;
    private boolean mayHoldUnreopenable;
    private boolean seeding;

    TrialRules(TrialProcess process, Command script, LoadedFiles files) {
        this.process = process;
        this.allowed = script.limits().warmAllows();
        this.folder = script.folder();
        this.files = files;
    }

    /** Says whether Python's random module is loading. It seeds itself again in each fork, so its first seed is no secret. */
    void setSeeding(boolean now) {
        seeding = now;
    }

    /**
     * Whether the call has to fail, so that later ones can be judged. Once the vDSO has a key it makes random numbers with no
     * system call. If it is refused one, it passes each draw on to the kernel.
     */
    boolean hidesLaterCalls(Notice call) throws IOException {
        return call.number() == Syscall.GETRANDOM.number
                && call.arguments().get(1) == VDSO_KEY
                && !allowed.contains(WarmAllowance.RANDOM)
                && process.isInRandomState(call.arguments().get(0));
    }

    /** What the call does that each request must do for itself, if anything. It notes the files that are used. */
    Optional<Objection> objection(Notice notice) throws IOException {
        Syscall call = Syscall.of(notice.number()).orElse(null);
        if (call == null) {
            return always("makes system call " + notice.number());
        }
        long[] arguments =
                notice.arguments().stream().mapToLong(Long::longValue).toArray();
        int fd = (int) arguments[0];
        int second = (int) arguments[1];
        return switch (call) {
            case READ, READV, PREAD64, FSTAT -> when(fd == 0, "reads stdin");
            case WRITE, WRITEV -> write(fd);
            case CLOSE -> when(fd >= 0 && fd <= 2, "closes stdin, stdout or stderr");
            case DUP, DUP2, DUP3 -> always("copies a descriptor");
            case FCNTL ->
                fd > 2 && second == F_SETFL
                        ? NONE
                        : when(
                                second != F_GETFD && second != F_GETFL && (second != F_SETFD || fd <= 2),
                                "copies, locks or changes a descriptor");
            case IOCTL -> when(!HARMLESS_IOCTLS.contains(second) && (second != FIONBIO || fd <= 2), "calls ioctl");
            case PRCTL -> when(!HARMLESS_PRCTLS.contains(fd), "calls prctl");
            case MMAP -> when((arguments[3] & SHARED_MEMORY) == SHARED_MEMORY, "maps shared memory");
            case PRLIMIT64 ->
                when(
                        arguments[2] != 0 || second == Libc.RLIMIT_CPU || second == Libc.RLIMIT_CORE,
                        "uses its resource limits");
            case GETRANDOM -> second == 0 || (seeding && second == MERSENNE_SEED) ? NONE : use(WarmAllowance.RANDOM);
            case GETPID, GETPGID, GETPGRP -> use(WarmAllowance.PID);
            case GETRUSAGE, TIMES -> use(WarmAllowance.CLOCK);
            case OPEN -> open(path(Libc.AT_FDCWD, arguments[0]), second);
            case OPENAT -> open(path(fd, arguments[1]), (int) arguments[2]);
            case STAT, LSTAT, ACCESS, READLINK -> look(Libc.AT_FDCWD, arguments[0]);
            case NEWFSTATAT, STATX, FACCESSAT, FACCESSAT2, READLINKAT -> look(fd, arguments[1]);
            // libselinux asks this as it loads. The free space of any other file system changes unseen.
            case STATFS -> when(!process.string(arguments[0]).endsWith("/selinux"), "asks how full a disk is");
            case GETDENTS64 -> {
                files.addContents(process.opened(fd));
                yield NONE;
            }
            case MKDIR -> makeFolder(path(Libc.AT_FDCWD, arguments[0]));
            case MKDIRAT -> makeFolder(path(fd, arguments[1]));
            case CHDIR -> enter(path(Libc.AT_FDCWD, arguments[0]));
            case FCHDIR -> enter(process.opened(fd));
            case CLONE, CLONE3, FORK, VFORK, EXECVE -> always("starts a process or a thread");
            // Modules make these to see what the system has, and close them again.
            case EPOLL_CREATE1, EVENTFD2, PIPE, PIPE2 -> untilClosed();
            case SOCKET, SOCKETPAIR -> isStream(fd, second) ? untilClosed() : always("opens a socket");
            case BIND -> when(!isAnyPort(arguments[1]), "binds a socket");
            case CONNECT -> connect(arguments[1]);
            case EXIT_GROUP -> always("fails or exits");
            default -> always("calls " + call);
        };
    }

    /** Why the script cannot be paused just now, if it cannot. */
    Optional<Objection> objectionToPause() throws IOException {
        Optional<Path> kept = mayHoldUnreopenable ? process.unreopenable() : Optional.empty();
        mayHoldUnreopenable = kept.isPresent();
        return kept.map(
                what -> Objection.to("keeps " + what.toString().replaceFirst("^(\\w+):\\[\\d+]$", "a $1") + " open"));
    }

    private Optional<Objection> untilClosed() {
        mayHoldUnreopenable = true;
        return NONE;
    }

    private Optional<Objection> use(WarmAllowance wanted) {
        return allowed.contains(wanted) ? NONE : Optional.of(Objection.toUseOf(wanted));
    }

    private static Optional<Objection> always(String deed) {
        return Optional.of(Objection.to(deed));
    }

    private static Optional<Objection> when(boolean objectionable, String deed) {
        return objectionable ? always(deed) : NONE;
    }

    private Optional<Objection> write(int fd) throws IOException {
        if (fd <= 2) {
            return when(fd != 2, "writes to stdout");
        }
        return when(!process.opened(fd).equals(NULL_DEVICE), "writes to " + process.opened(fd));
    }

    private static boolean isStream(int family, int type) {
        return (family == AF_INET || family == AF_INET6 || family == AF_UNIX) && (type & SOCK_TYPE_MASK) == SOCK_STREAM;
    }

    /** A struct sockaddr opens with its family, in two bytes. The port or the path comes next. */
    private int family(long address) throws IOException {
        return process.read(address, 1).charAt(0);
    }

    private boolean isAnyPort(long address) throws IOException {
        return family(address) != AF_UNIX && process.read(address + 2, 2).equals("\0\0");
    }

    /** Before glibc looks up a user it tries the socket of nscd, which few machines have. */
    private Optional<Objection> connect(long address) throws IOException {
        if (family(address) == AF_UNIX && !process.string(address + 2).isEmpty()) {
            Path socket = path(Libc.AT_FDCWD, address + 2);
            return Files.exists(socket) ? always("connects to " + socket) : watch(socket);
        }
        return always("opens a connection");
    }

    private Optional<Objection> makeFolder(Path path) {
        return Files.isDirectory(path) ? watch(path) : always("makes the folder " + path);
    }

    /** Each fork inherits its interpreter's working folder. */
    private Optional<Objection> enter(Path path) {
        if (Files.isDirectory(path) && Files.isExecutable(path)) {
            folder = path;
        }
        return isOwnState(path) ? always("enters " + path) : watch(path);
    }

    private Optional<Objection> open(Path path, int flags) {
        if (path.equals(NULL_DEVICE)) {
            return untilClosed();
        } else if ((flags & WRITING) != 0) {
            return always("opens " + path + " for writing");
        } else if (path.startsWith("/dev") && String.valueOf(path.getFileName()).endsWith("random")) {
            // If it stayed open, each fork would go on to read the same bytes from its buffer.
            return use(WarmAllowance.RANDOM).or(this::untilClosed);
        } else if (isSteadyInProc(path)) {
            return untilClosed();
        }
        boolean ordinary = Files.isRegularFile(path) || Files.isDirectory(path) || !Files.exists(path);
        return ordinary && !isOwnState(path) ? watch(path) : always("opens " + path);
    }

    private Optional<Objection> look(int base, long name) throws IOException {
        if (process.string(name).isEmpty()) {
            return when(base == 0, "reads stdin");
        }
        Path path = path(base, name);
        if (isSteadyInProc(path)) {
            return NONE;
        }
        return isOwnState(path) ? always("looks at " + path) : watch(path);
    }

    private static boolean isSteadyInProc(Path path) {
        return STEADY_IN_PROC.matcher(path.normalize().toString()).matches();
    }

    /** Such a path means something else to the daemon, or changes unseen. */
    private static boolean isOwnState(Path path) {
        return path.startsWith("/proc")
                || path.startsWith("/dev/fd")
                || path.toString().startsWith("/dev/std");
    }

    /** Compiled modules are written by every cold run, and follow their source. */
    private Optional<Objection> watch(Path path) {
        if (!path.resolveSibling("").endsWith("__pycache__")) {
            files.add(path);
        }
        return when(files.count() > MOST_PATHS, "uses too many files");
    }

    /** The path that the string at {@code name} stands for, in the folder that the descriptor {@code base} does. */
    private Path path(int base, long name) throws IOException {
        String text = process.string(name);
        return Octets.path(
                text.startsWith("/")
                        ? text
                        : Octets.of(base == Libc.AT_FDCWD ? folder : process.opened(base)) + "/" + text);
    }

    /** A program's text, fit for one line of the log. */
    static String printable(String text) {
        return text.substring(0, Math.min(text.length(), 300)).replaceAll("\\p{Cc}", "?");
    }
}
