package dev.gangway.launcher.broker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** Who descends from whom, as /proc tells it. */
final class ProcessTree {
    private static final int MOST_GENERATIONS = 64;
    private static final long DAEMON = ProcessHandle.current().pid();

    private ProcessTree() {}

    /** A process or a thread, and then its ancestors, as far as they lie below the daemon. Each is looked up when it is needed. */
    static IntStream lineage(int pid) {
        return IntStream.iterate(pid, each -> each > 1 && each != DAEMON, ProcessTree::parent)
                .limit(MOST_GENERATIONS);
    }

    private static int parent(int pid) {
        try {
            return fact(Path.of("/proc/" + pid, "status"), "PPid", 10);
        } catch (IOException gone) {
            return 0;
        }
    }

    /** The number on the line of a file in /proc that opens with {@code label}. */
    static int fact(Path file, String label, int radix) throws IOException {
        // Only a line feed ends a line: a process's name, on the first, may hold a carriage return.
        for (String line : Files.readString(file, ISO_8859_1).split("\n", -1)) {
            if (line.startsWith(label + ":")) {
                return Integer.parseInt(line.substring(label.length() + 1).strip(), radix);
            }
        }
        throw new Errno(Libc.ESRCH);
    }
}
