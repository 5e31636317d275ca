package dev.gangway.launcher;

import com.sun.jna.Platform;

/** The system calls that a sandbox restricts, with their numbers on x86-64 and on aarch64. */
enum Syscall {
    ADD_KEY(248, 217),
    BPF(321, 280),
    CHMOD(90, -1),
    CHOWN(92, -1),
    FCHMOD(91, 52),
    FCHMODAT(268, 53),
    FCHMODAT2(452, 452),
    FCHOWN(93, 55),
    FCHOWNAT(260, 54),
    FREMOVEXATTR(199, 16),
    FSETXATTR(190, 7),
    INOTIFY_ADD_WATCH(254, 27),
    IO_URING_SETUP(425, 425),
    IOPRIO_SET(251, 30),
    FANOTIFY_INIT(300, 262),
    KEYCTL(250, 219),
    LCHOWN(94, -1),
    LREMOVEXATTR(198, 15),
    LSETXATTR(189, 6),
    MQ_OPEN(240, 180),
    MQ_UNLINK(241, 181),
    MSGCTL(71, 187),
    MSGGET(68, 186),
    MSGRCV(70, 188),
    MSGSND(69, 189),
    OPEN(2, -1),
    OPENAT(257, 56),
    OPENAT2(437, 437),
    PERF_EVENT_OPEN(298, 241),
    PRLIMIT64(302, 261),
    REMOVEXATTR(197, 14),
    REQUEST_KEY(249, 218),
    SCHED_SETAFFINITY(203, 122),
    SCHED_SETATTR(314, 274),
    SCHED_SETPARAM(142, 118),
    SCHED_SETSCHEDULER(144, 119),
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
    SHMAT(30, 196),
    SHMCTL(31, 195),
    SHMGET(29, 194),
    SOCKET(41, 198),
    SOCKETPAIR(53, 199),
    USERFAULTFD(323, 282);

    /** Negative if this processor has no such call. */
    final int number;

    Syscall(int intel, int arm) {
        number = Platform.isIntel() ? intel : arm;
    }
}
