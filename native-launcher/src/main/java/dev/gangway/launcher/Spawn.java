package dev.gangway.launcher;

import static dev.gangway.launcher.Libc.POSIX_SPAWN_SETPGROUP;
import static dev.gangway.launcher.Libc.POSIX_SPAWN_SETSIGDEF;
import static dev.gangway.launcher.Libc.POSIX_SPAWN_SETSIGMASK;
import static dev.gangway.launcher.Libc.posix_spawn;
import static dev.gangway.launcher.Libc.posix_spawn_file_actions_addchdir_np;
import static dev.gangway.launcher.Libc.posix_spawn_file_actions_addclosefrom_np;
import static dev.gangway.launcher.Libc.posix_spawn_file_actions_adddup2;
import static dev.gangway.launcher.Libc.posix_spawn_file_actions_destroy;
import static dev.gangway.launcher.Libc.posix_spawn_file_actions_init;
import static dev.gangway.launcher.Libc.posix_spawnattr_init;
import static dev.gangway.launcher.Libc.posix_spawnattr_setflags;
import static dev.gangway.launcher.Libc.posix_spawnattr_setsigdefault;
import static dev.gangway.launcher.Libc.posix_spawnattr_setsigmask;

import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import java.util.List;
import java.util.Map;

/**
 * The call to {@code posix_spawn}, which blocks until the child has called exec. The child leads a new process group,
 * and inherits neither the JVM's descriptors nor its blocked and ignored signals.
 */
final class Spawn {
    // Room for glibc's opaque types, which take 336, 128 and 80 bytes.
    private static final int ATTRIBUTES_SIZE = 512;
    private static final int SIGSET_SIZE = 128;
    private static final int ACTIONS_SIZE = 128;

    private static final NativeBuffer ATTRIBUTES = attributes();

    // A call's memory holds the file actions, the pid, argv and envp, and then the strings that those point to.
    private static final int PID = ACTIONS_SIZE;
    private static final int ARGV = PID + Long.BYTES;

    private final NativeBuffer memory;
    private int nextPointer = ARGV;
    private int nextString;

    private Spawn(int pointers, int stringBytes) {
        nextString = ARGV + pointers * Long.BYTES;
        int size = nextString + stringBytes;
        memory = size <= NativeBuffer.SIZE ? NativeBuffer.own() : NativeBuffer.allocate(size);
    }

    /** Starts the process with these as its descriptors 0 to 2, and returns its pid. */
    static int start(Command command, List<Descriptor> standard) throws Errno {
        String program = Octets.of(command.program());
        String folder = Octets.of(command.folder());
        int bytes = program.length() + folder.length() + 2;
        for (String argument : command.arguments()) {
            bytes += argument.length() + 1;
        }
        for (Map.Entry<String, String> variable : command.environment().entrySet()) {
            bytes += variable.getKey().length() + variable.getValue().length() + 2;
        }
        int pointers = command.arguments().size() + command.environment().size() + 3;
        return new Spawn(pointers, bytes).call(program, folder, command, standard);
    }

    private int call(String program, String folder, Command command, List<Descriptor> standard) throws Errno {
        long path = string(program, '\0');
        long argv = pointer(path);
        command.arguments().forEach(argument -> pointer(string(argument, '\0')));
        pointer(0);
        long envp = memory.address() + nextPointer;
        command.environment().forEach((name, value) -> {
            if (name.isEmpty() || name.indexOf('=') >= 0) {
                throw new IllegalArgumentException("\"" + Octets.text(name) + "\" cannot name a variable");
            }
            pointer(string(name, '='));
            string(value, '\0');
        });
        pointer(0);

        long actions = memory.address();
        Errno.checkReturned(posix_spawn_file_actions_init(actions));
        try {
            for (int target = 0; target < standard.size(); target++) {
                Errno.checkReturned(posix_spawn_file_actions_adddup2(
                        actions, standard.get(target).number(), target));
            }
            Errno.checkReturned(posix_spawn_file_actions_addclosefrom_np(actions, standard.size()));
            Errno.checkReturned(posix_spawn_file_actions_addchdir_np(actions, string(folder, '\0')));
            Errno.checkReturned(posix_spawn(memory.address() + PID, path, actions, ATTRIBUTES.address(), argv, envp));
            return memory.bytes().getInt(PID);
        } finally {
            posix_spawn_file_actions_destroy(actions);
            java.lang.ref.Reference.reachabilityFence(memory);
        }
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

    private static NativeBuffer attributes() {
        NativeBuffer memory = NativeBuffer.allocate(ATTRIBUTES_SIZE + SIGSET_SIZE);
        long signals = memory.address() + ATTRIBUTES_SIZE;
        posix_spawnattr_init(memory.address());
        posix_spawnattr_setsigmask(memory.address(), signals);
        // Not sigfillset: it leaves out glibc's own two signals, which posix_spawn would then set to be ignored.
        for (int i = 0; i < SIGSET_SIZE; i++) {
            memory.bytes().put(ATTRIBUTES_SIZE + i, (byte) 0xff);
        }
        posix_spawnattr_setsigdefault(memory.address(), signals);
        posix_spawnattr_setflags(
                memory.address(), (short) (POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK));
        return memory;
    }
}
