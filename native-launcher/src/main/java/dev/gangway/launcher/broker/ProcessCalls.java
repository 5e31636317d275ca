package dev.gangway.launcher.broker;

import static dev.gangway.launcher.linux.Libc.EPERM;

import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.Syscall;
import java.io.IOException;
import java.util.Optional;

/**
 * Keeps the calls that name a process within the program's own processes. Before Linux 6.12, Landlock does not do that for signals.
 *
 * <p>The caller's own ids cannot pass to another process while its call is held, so a call that names those is left to the kernel.
 * Any other id could, so the daemon sends that signal itself.
 */
final class ProcessCalls {
    private final HeldCall call;
    private final BrokeredFilter filter;
    private final int caller;

    ProcessCalls(HeldCall call, BrokeredFilter filter) throws IOException {
        this.call = call;
        this.filter = filter;
        this.caller = call.fact("status", "Tgid", 10);
    }

    void answer() throws IOException {
        int first = call.integer(0);
        switch (call.syscall()) {
            case KILL -> kill(first, call.integer(1));
            case SETPGID -> proceedIf(call.integer(1) == caller || isOwn(call.integer(1)));
            case SETPRIORITY, IOPRIO_SET -> proceedIf(isCaller(call.integer(1)));
            default -> proceedIf(isCaller(first));
        }
    }

    private void kill(int target, int signal) throws Errno {
        if (isCaller(target) || (target < -1 && -target == Libc.getpgid(caller))) {
            call.proceed();
            return;
        } else if (target > 0) {
            try (Descriptor process = new Descriptor(Libc.syscall(Syscall.PIDFD_OPEN.number, target, 0, 0, 0))) {
                require(isOwn(target));
                Errno.check(Libc.syscall(Syscall.PIDFD_SEND_SIGNAL.number, process.number(), signal, 0, 0));
            }
        } else {
            require(target < -1);
            // A group that has gone must be reported as missing, and not as forbidden.
            Errno.check(Libc.kill(target, 0));
            require(isOwn(-target));
            Errno.check(Libc.kill(target, signal));
        }
        call.succeed();
    }

    private boolean isCaller(int id) {
        return id == caller || id == call.thread();
    }

    /** Whether a process descends from the caller, is in its group, or belongs to the same launch. */
    private boolean isOwn(int pid) throws Errno {
        int group = Libc.getpgid(caller);
        Optional<BrokeredProgram> launch = filter.launchOf(caller);
        boolean own = ProcessTree.lineage(pid).anyMatch(each -> each == caller || Libc.getpgid(each) == group)
                || (launch.isPresent() && launch.equals(filter.launchOf(pid)));
        call.confirm();
        return own;
    }

    private void proceedIf(boolean allowed) throws Errno {
        require(allowed);
        call.proceed();
    }

    private static void require(boolean allowed) throws Errno {
        if (!allowed) {
            throw new Errno(EPERM);
        }
    }
}
