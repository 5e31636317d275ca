package dev.gangway.launcher.ledger;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A live process, as {@code /proc/PID/stat} shows it.
 *
 * @param started in clock ticks since boot
 */
public record ProcessStat(int pid, int parent, int group, int session, long started) {
    static List<ProcessStat> all() {
        return ProcessHandle.allProcesses()
                .flatMap(process -> of(Long.toString(process.pid())).stream())
                .toList();
    }

    /** Empty for a process that has gone, or is a zombie. {@code pid} may be {@code self}. */
    static Optional<ProcessStat> of(String pid) {
        try {
            String line = Files.readString(Path.of("/proc", pid, "stat"), ISO_8859_1);
            // Field 2 is the name in brackets, which may hold anything.
            String[] fromThird = line.substring(line.lastIndexOf(')') + 2).split(" ", -1);
            return fromThird[0].equals("Z")
                    ? Optional.empty()
                    : Optional.of(new ProcessStat(
                            Integer.parseInt(line.substring(0, line.indexOf(' '))),
                            Integer.parseInt(fromThird[4 - 3]),
                            Integer.parseInt(fromThird[5 - 3]),
                            Integer.parseInt(fromThird[6 - 3]),
                            Long.parseLong(fromThird[22 - 3])));
        } catch (IOException gone) {
            return Optional.empty();
        }
    }

    /** The words of {@code environ} or {@code cmdline}, or none if they cannot be read. */
    public static List<String> words(int pid, String file) {
        try {
            return List.of(
                    Files.readString(Path.of("/proc/" + pid, file), ISO_8859_1).split("\0", -1));
        } catch (IOException hidden) {
            return List.of();
        }
    }

    boolean worksUnder(Path folder) {
        try {
            return Files.readSymbolicLink(Path.of("/proc/" + pid, "cwd")).startsWith(folder.toRealPath());
        } catch (IOException hidden) {
            return false;
        }
    }
}
