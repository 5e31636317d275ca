package dev.gangway.launcher.sandbox;

import dev.gangway.api.process.Sandbox;
import dev.gangway.launcher.linux.CallChain;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.LaunchDiagnosis;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What this kernel, and any filter that the daemon runs under, lets a sandbox be made of. Each ability is found by trying it, since
 * vendors add to old kernels and containers take from new ones.
 */
record KernelAbilities(Set<Ability> all) {
    private static @Nullable KernelAbilities found;

    /** What not every kernel has. The seccomp filter stands in for each of Landlock's that is missing. */
    enum Ability {
        /** Landlock guards a file's length, as from Linux 6.2. */
        TRUNCATE,
        /** Landlock guards TCP ports, as from Linux 6.7. */
        PORTS,
        /** Landlock guards the ioctls of devices, as from Linux 6.10. */
        DEVICES,
        /** Landlock keeps signals in, as from Linux 6.12. */
        SCOPES,
        /** A filter can hold calls for the daemon to answer. */
        BROKER
    }

    /** No sandbox at all can be enforced here. The message is "cause; remedy". */
    static final class Unenforceable extends IOException {
        private static final long serialVersionUID = 1;

        Unenforceable(String causeAndRemedy) {
            super(causeAndRemedy);
        }
    }

    /** Blocks the first time. A failure is not remembered, since it may come from a shortage. */
    static synchronized KernelAbilities find() throws IOException {
        if (found == null) {
            found = tryAll();
        }
        return found;
    }

    boolean has(Ability ability) {
        return all.contains(ability);
    }

    /** The rights to files that a ruleset can handle. */
    long files() {
        return Ruleset.BASIC_FILES
                | (has(Ability.TRUNCATE) ? Ruleset.TRUNCATE : 0)
                | (has(Ability.DEVICES) ? Ruleset.IOCTL_DEV : 0);
    }

    long scopes() {
        return has(Ability.SCOPES) ? Ruleset.ALL_SCOPES : 0;
    }

    /** What of a sandbox neither Landlock nor the filter can enforce here, on a site with these private TCP ports. */
    Optional<String> gap(Sandbox sandbox, Set<Integer> privatePorts) {
        if (has(Ability.PORTS) || !sandbox.network() || privatePorts.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(
                "this kernel cannot keep a program with network = true from the TCP ports of the fastcgi, ajp and"
                        + " admin listeners ("
                        + privatePorts.stream().sorted().map(String::valueOf).collect(Collectors.joining(", ")) + ")");
    }

    private static KernelAbilities tryAll() throws IOException {
        Set<Ability> all = EnumSet.noneOf(Ability.class);
        for (Ability ability : Ability.values()) {
            if (failure(trialOf(ability)).isEmpty()) {
                all.add(ability);
            }
        }
        KernelAbilities abilities = new KernelAbilities(all);
        Optional<String> landlock = failure(() -> enforce(abilities.files(), 0, abilities.scopes()));
        if (landlock.isPresent()) {
            throw new Unenforceable(
                    "Landlock is missing or too old (" + landlock.get() + "); use Linux 5.19 or later"
                            + " with landlock in its lsm= list, and let any filter on system calls pass the three landlock_ calls");
        } else if (failure(() -> inChild(SyscallFilter.allowingAll()::addInstallation))
                .isPresent()) {
            throw new Unenforceable("seccomp filters are not available; use a kernel with CONFIG_SECCOMP_FILTER");
        }
        return abilities;
    }

    private interface Trial {
        void run() throws Errno;
    }

    private static Trial trialOf(Ability ability) {
        return switch (ability) {
            case TRUNCATE -> () -> enforce(Ruleset.TRUNCATE, 0, 0);
            case PORTS -> () -> enforce(0, Ruleset.BIND_TCP | Ruleset.CONNECT_TCP, 0);
            case DEVICES -> () -> enforce(Ruleset.IOCTL_DEV, 0, 0);
            case SCOPES -> () -> enforce(0, 0, Ruleset.ALL_SCOPES);
            case BROKER -> () -> inChild(SyscallFilter.allowingAll()::addInstallationWithListener);
        };
    }

    /** Why a trial fails, if it does. A shortage says nothing of the kernel, and is thrown. */
    private static Optional<String> failure(Trial trial) throws Errno {
        try {
            trial.run();
            return Optional.empty();
        } catch (Errno e) {
            if (LaunchDiagnosis.shortage(e).isPresent()) {
                throw e;
            }
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    private static void enforce(long files, long network, long scopes) throws Errno {
        try (Ruleset trial = new Ruleset(files, network, scopes)) {
            inChild(trial::addEnforcement);
        }
    }

    /** Has a new process make some calls and exit. It throws what they failed with. */
    private static void inChild(Consumer<CallChain> trial) throws Errno {
        NativeBuffer error = NativeBuffer.allocate(Integer.BYTES);
        // This stays if a filter kills the child on the way.
        error.bytes().putInt(0, Libc.EPERM);
        CallChain calls = CallChain.begin();
        calls.add("prctl", Libc.PR_SET_NO_NEW_PRIVS, 1);
        trial.accept(calls);
        calls.saveErrno(error.address());
        int pid = calls.run();
        Errno.retryInterrupted(() -> Libc.wait4(pid, 0, 0, 0));
        if (error.bytes().getInt(0) != 0) {
            throw new Errno(error.bytes().getInt(0));
        }
    }
}
