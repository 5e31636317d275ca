package dev.gangway.launcher.pipes;

import static dev.gangway.launcher.linux.Libc.RLIMIT_NOFILE;

import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.CallChain;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import dev.gangway.launcher.linux.Signals;
import dev.gangway.launcher.linux.Syscall;
import dev.gangway.launcher.sandbox.Confinement;
import dev.gangway.launcher.sandbox.ResourceLimit;
import dev.gangway.launcher.sandbox.SyscallFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Starts a process, and blocks until it has called exec. It leads a new process group, is confined before its first
 * instruction, and inherits neither the JVM's descriptors, its descriptor limit, nor its blocked and ignored signals.
 */
public final class Spawn {
    /** The soft limit on descriptors before Java raised it, as bin/gangway saw it. */
    private static final long DESCRIPTORS = Long.getLong("gangway.descriptors", 1024);

    // A call's memory holds exec's errno, four of struct rlimit, argv, envp, and the strings that those point to.
    private static final int EXEC_ERRNO = 0;
    private static final int RLIMITS = Long.BYTES;
    private static final int ARGV = RLIMITS + 4 * 2 * Long.BYTES;

    private final NativeBuffer memory;
    private final CallChain calls = CallChain.begin();
    private int nextLimit = RLIMITS;
    private int nextPointer = ARGV;
    private int nextString;

    private Spawn(int pointers, int stringBytes) {
        nextString = ARGV + pointers * Long.BYTES;
        int size = nextString + stringBytes;
        memory = size <= NativeBuffer.SIZE ? NativeBuffer.own() : NativeBuffer.allocate(size);
    }

    /** Starts the process with these as its descriptors 0 to 2, and returns its pid. */
    public static int start(Confinement confinement, List<Descriptor> standard) throws Errno {
        return startInstead(confinement.command(), confinement, standard);
    }

    /** The same for another command, within the sandbox of the first. */
    public static int startInstead(Command command, Confinement confinement, List<Descriptor> standard) throws Errno {
        List<Map.Entry<String, String>> environment =
                new ArrayList<>(confinement.withTemporary(command.environment()).entrySet());
        environment.addAll(command.repeated().entrySet());
        String program = Octets.of(command.program());
        String folder = Octets.of(command.folder());
        int bytes = program.length() + folder.length() + 2;
        for (String argument : command.arguments()) {
            bytes += argument.length() + 1;
        }
        for (Map.Entry<String, String> variable : environment) {
            bytes += variable.getKey().length() + variable.getValue().length() + 2;
        }
        int[] signals = Signals.toReset();
        Spawn spawn = new Spawn(command.arguments().size() + environment.size() + 3, bytes);
        spawn.detach(signals, standard, folder);
        ResourceLimit.of(command.limits()).forEach(spawn::limit);
        confinement.addCalls(spawn.calls);
        int pid = spawn.exec(program, command.arguments(), environment);
        try {
            confinement.started(pid);
            return pid;
        } catch (Errno e) {
            Libc.kill(-pid, Libc.SIGKILL);
            Libc.kill(pid, Libc.SIGKILL);
            reap(pid);
            throw e;
        }
    }

    private void detach(int[] signals, List<Descriptor> standard, String folder) {
        calls.add("setpgid", 0, 0);
        for (int signal : signals) {
            // Not sigaction, which refuses glibc's own two signals.
            calls.add("syscall", Syscall.RT_SIGACTION.number, signal, calls.zeroes(), 0, Long.BYTES);
        }
        for (int target = 0; target < standard.size(); target++) {
            calls.add("dup2", standard.get(target).number(), target);
        }
        calls.add("chdir", string(folder, '\0'));
    }

    private void limit(ResourceLimit limit) {
        int at = nextLimit;
        nextLimit += 2 * Long.BYTES;
        limit.write(memory, at);
        calls.add("setrlimit", limit.resource(), memory.address() + at);
    }

    private int exec(String program, List<String> arguments, List<Map.Entry<String, String>> environment) throws Errno {
        long path = string(program, '\0');
        long argv = pointer(path);
        arguments.forEach(argument -> pointer(string(argument, '\0')));
        int endOfArgv = nextPointer;
        pointer(0);
        long envp = memory.address() + nextPointer;
        environment.forEach(variable -> {
            String name = variable.getKey();
            if (name.isEmpty() || name.indexOf('=') >= 0) {
                throw new IllegalArgumentException("\"" + Octets.text(name) + "\" cannot name a variable");
            }
            pointer(string(name, '='));
            string(variable.getValue(), '\0');
        });
        pointer(0);

        // A chain cannot branch, and yet no program may run unless every call so far has succeeded. So errno
        // takes the place of the null that ends argv. If it is not 0, it is a pointer into the page that is
        // never mapped, and exec fails.
        calls.saveErrno(memory.address() + endOfArgv);
        calls.add("closefrom", 3);
        limit(new ResourceLimit(RLIMIT_NOFILE, DESCRIPTORS, Long.MAX_VALUE));
        calls.add("syscall", Syscall.EXECVE.number, path, argv, envp, SyscallFilter.FIRST_EXEC);
        memory.bytes().putInt(EXEC_ERRNO, 0);
        calls.saveErrno(memory.address() + EXEC_ERRNO);

        int pid = calls.run();
        // Reading the memory also keeps it alive for as long as the child has used it.
        int before = memory.bytes().getInt(endOfArgv);
        int error = before != 0 ? before : memory.bytes().getInt(EXEC_ERRNO);
        if (error != 0) {
            reap(pid);
            throw new Errno(error);
        }
        return pid;
    }

    /** Waits for a process that never became a child. */
    public static void reap(int pid) {
        Errno.retryInterrupted(() -> Libc.wait4(pid, 0, 0, 0));
    }

    /** Appends a pointer, and returns its own address. */
    private long pointer(long value) {
        memory.bytes().putLong(nextPointer, value);
        nextPointer += Long.BYTES;
        return memory.address() + nextPointer - Long.BYTES;
    }

    /** Appends a string and the byte that ends it, and returns its address. */
    private long string(String octets, char end) {
        if (octets.indexOf(0) >= 0) {
            throw new IllegalArgumentException("an argument or a variable holds a NUL");
        }
        int start = nextString;
        memory.bytes().put(start, Octets.bytes(octets)).put(start + octets.length(), (byte) end);
        nextString += octets.length() + 1;
        return memory.address() + start;
    }
}
