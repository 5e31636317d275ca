package dev.gangway.launcher;

import static dev.gangway.launcher.Libc.SIGKILL;
import static dev.gangway.launcher.Libc.SIGTERM;
import static dev.gangway.launcher.Libc.kill;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends the process groups that a killed daemon left. A group's number may have been given out again since, but only
 * after the group was empty. So it is still the old group if one of its members was there when it was last seen.
 */
final class OrphanedGroups {
    private static final Logger LOG = LoggerFactory.getLogger(OrphanedGroups.class);

    private OrphanedGroups() {}

    /** Blocks for {@code grace} at most. {@code seen} is what {@link ProcessLedger#read} found. */
    static void end(Map<Integer, Long> seen, Duration grace) {
        if (seen.isEmpty()) {
            return;
        }
        Set<Integer> left = processes().stream()
                .filter(process -> process.started() <= seen.getOrDefault(process.group(), -1L))
                .map(Stat::group)
                .collect(Collectors.toCollection(HashSet::new));
        if (!left.isEmpty()) {
            LOG.warn("the last run did not stop cleanly; ending the {} process groups that it left", left.size());
            left.forEach(group -> kill(-group, SIGTERM));
            ProcessGroups.await(grace, () -> {
                left.retainAll(processes().stream().map(Stat::group).collect(Collectors.toSet()));
                return left.isEmpty();
            });
            left.forEach(group -> kill(-group, SIGKILL));
        }
    }

    private static List<Stat> processes() {
        return ProcessHandle.allProcesses()
                .flatMap(process -> Stat.of(process.pid()).stream())
                .toList();
    }

    /** Fields 5 and 22 of {@code /proc/PID/stat}. */
    private record Stat(int group, long started) {
        /** Empty for a process that has gone, or is a zombie. */
        static Optional<Stat> of(long pid) {
            try {
                String line = Files.readString(Path.of("/proc/" + pid + "/stat"), ISO_8859_1);
                // Field 2 is the name in brackets, which may hold anything.
                String[] fromThird = line.substring(line.lastIndexOf(')') + 2).split(" ", -1);
                return fromThird[0].equals("Z")
                        ? Optional.empty()
                        : Optional.of(new Stat(Integer.parseInt(fromThird[5 - 3]), Long.parseLong(fromThird[22 - 3])));
            } catch (IOException gone) {
                return Optional.empty();
            }
        }
    }
}
