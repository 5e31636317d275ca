package dev.gangway.launcher.sandbox;

import dev.gangway.api.process.ProgramLimits;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import java.util.ArrayList;
import java.util.List;

/** One of the kernel's limits on a process. */
public record ResourceLimit(int resource, long soft, long hard) {
    public static List<ResourceLimit> of(ProgramLimits limits) {
        List<ResourceLimit> all = new ArrayList<>();
        limits.cpu().ifPresent(time -> {
            long seconds = LimitLog.wholeSeconds(time);
            // XCPU comes at the soft limit, and would dump core. KILL comes at the hard one.
            all.add(new ResourceLimit(Libc.RLIMIT_CPU, seconds, seconds + 1));
            all.add(new ResourceLimit(Libc.RLIMIT_CORE, 0, 0));
        });
        limits.memory().ifPresent(bytes -> all.add(new ResourceLimit(Libc.RLIMIT_AS, bytes, bytes)));
        return all;
    }

    /** Writes a struct rlimit. Neither limit goes above the daemon's own hard one. */
    public void write(NativeBuffer memory, int at) {
        Libc.getrlimit(resource, memory.address() + at);
        long ours = memory.bytes().getLong(at + Long.BYTES);
        long most = ours < 0 ? Long.MAX_VALUE : ours;
        memory.bytes().putLong(at, Math.min(soft, most)).putLong(at + Long.BYTES, Math.min(hard, most));
    }

    public void impose(int pid) throws Errno {
        NativeBuffer memory = NativeBuffer.own();
        write(memory, 0);
        Errno.check(Libc.prlimit(pid, resource, memory.address(), 0));
    }
}
