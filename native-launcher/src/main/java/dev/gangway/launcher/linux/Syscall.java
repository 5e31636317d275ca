package dev.gangway.launcher.linux;

import com.sun.jna.Platform;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The system calls that are made, filtered or judged by number, with their numbers on x86-64 and on aarch64. */
public enum Syscall {
    ACCESS(21, -1),
    ADD_KEY(248, 217),
    BIND(49, 200),
    BPF(321, 280),
    BRK(12, 214),
    CHDIR(80, 49),
    CHMOD(90, -1),
    CHOWN(92, -1),
    CLOCK_GETRES(229, 114),
    CLOCK_GETTIME(228, 113),
    CLONE(56, 220),
    CLONE3(435, 435),
    CLOSE(3, 57),
    CONNECT(42, 203),
    DUP(32, 23),
    DUP2(33, -1),
    DUP3(292, 24),
    EPOLL_CREATE1(291, 20),
    EXECVE(59, 221),
    EXIT_GROUP(231, 94),
    FACCESSAT(269, 48),
    FACCESSAT2(439, 439),
    FADVISE64(221, 223),
    FANOTIFY_INIT(300, 262),
    FCHDIR(81, 50),
    FCHMOD(91, 52),
    FCHMODAT(268, 53),
    FCHMODAT2(452, 452),
    FCHOWN(93, 55),
    FCHOWNAT(260, 54),
    FCNTL(72, 25),
    FORK(57, -1),
    FREMOVEXATTR(199, 16),
    FSETXATTR(190, 7),
    FSTAT(5, 80),
    FUTEX(202, 98),
    GETCWD(79, 17),
    GETDENTS64(217, 61),
    GETEGID(108, 177),
    GETEUID(107, 175),
    GETGID(104, 176),
    GETGROUPS(115, 158),
    GETPID(39, 172),
    GETPPID(110, 173),
    GETRANDOM(318, 278),
    GETSOCKNAME(51, 204),
    GETTID(186, 178),
    GETUID(102, 174),
    GET_ROBUST_LIST(274, 100),
    INOTIFY_ADD_WATCH(254, 27),
    IOCTL(16, 29),
    IOPRIO_SET(251, 30),
    IO_URING_SETUP(425, 425),
    KEYCTL(250, 219),
    LANDLOCK_ADD_RULE(445, 445),
    LANDLOCK_CREATE_RULESET(444, 444),
    LANDLOCK_RESTRICT_SELF(446, 446),
    LCHOWN(94, -1),
    LREMOVEXATTR(198, 15),
    LSEEK(8, 62),
    LSETXATTR(189, 6),
    LSTAT(6, -1),
    MADVISE(28, 233),
    MMAP(9, 222),
    MPROTECT(10, 226),
    MQ_OPEN(240, 180),
    MQ_UNLINK(241, 181),
    MREMAP(25, 216),
    MSGCTL(71, 187),
    MSGGET(68, 186),
    MSGRCV(70, 188),
    MSGSND(69, 189),
    MUNMAP(11, 215),
    NEWFSTATAT(262, 79),
    OPEN(2, -1),
    OPENAT(257, 56),
    OPENAT2(437, 437),
    PERF_EVENT_OPEN(298, 241),
    PIDFD_OPEN(434, 434),
    PIPE(22, -1),
    PIPE2(293, 59),
    PRCTL(157, 167),
    PREAD64(17, 67),
    PRLIMIT64(302, 261),
    READ(0, 63),
    READLINK(89, -1),
    READLINKAT(267, 78),
    RECVMSG(47, 212),
    REMOVEXATTR(197, 14),
    REQUEST_KEY(249, 218),
    RT_SIGACTION(13, 134),
    RT_SIGPROCMASK(14, 135),
    RT_SIGRETURN(15, 139),
    SCHED_GETAFFINITY(204, 123),
    SCHED_SETAFFINITY(203, 122),
    SCHED_SETATTR(314, 274),
    SCHED_SETPARAM(142, 118),
    SCHED_SETSCHEDULER(144, 119),
    SECCOMP(317, 277),
    SEMCTL(66, 191),
    SEMGET(64, 190),
    SEMOP(65, 193),
    SEMTIMEDOP(220, 192),
    SENDMMSG(307, 269),
    SENDMSG(46, 211),
    SENDTO(44, 206),
    SETPRIORITY(141, 140),
    SETXATTR(188, 5),
    SETXATTRAT(463, 463),
    SET_ROBUST_LIST(273, 99),
    SHMAT(30, 196),
    SHMCTL(31, 195),
    SHMGET(29, 194),
    SIGALTSTACK(131, 132),
    SOCKET(41, 198),
    SOCKETPAIR(53, 199),
    STAT(4, -1),
    STATX(332, 291),
    SYSINFO(99, 179),
    UMASK(95, 166),
    UNAME(63, 160),
    USERFAULTFD(323, 282),
    VFORK(58, -1),
    WRITE(1, 64),
    WRITEV(20, 66);

    /** Negative if this processor has no such call. */
    public final int number;

    Syscall(int intel, int arm) {
        number = Platform.isIntel() ? intel : arm;
    }

    public static Optional<Syscall> of(int number) {
        return Stream.of(values())
                .filter(call -> call.number == number && number >= 0)
                .findFirst();
    }

    /** Its name in C. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
