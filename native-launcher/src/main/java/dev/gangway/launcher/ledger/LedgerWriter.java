package dev.gangway.launcher.ledger;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The daemon that wrote a ledger. Pids mean something only in its pid namespace, and times only on its clock. The kernel
 * reuses a namespace's number, but only when all that ran in it has ended, and what runs in the new one is too young to be
 * taken for that.
 *
 * @param clockOffset how far its time namespace moves the clock since boot, as seconds, a plus sign and nanoseconds
 * @param started in clock ticks since boot
 */
record LedgerWriter(String boot, String pidNamespace, String clockOffset, int pid, long started, int session) {
    private static final Pattern TEXT = Pattern.compile("(\\S+) (\\S+) (\\S+) (\\d{1,9}) (\\d{1,18}) (\\d{1,9})");
    private static final Pattern OFFSET = Pattern.compile("(?:boottime|7) +(\\S+) +(\\S+)");

    static LedgerWriter current() throws IOException {
        ProcessStat self = ProcessStat.of("self").orElseThrow(() -> new IOException("/proc is not mounted"));
        Path namespace = Path.of("/proc/self/ns/pid");
        Path offsets = Path.of("/proc/self/timens_offsets");
        Matcher offset = OFFSET.matcher(Files.exists(offsets) ? lines(offsets) : "");
        return new LedgerWriter(
                currentBoot(),
                Files.isSymbolicLink(namespace)
                        ? Files.readSymbolicLink(namespace).toString()
                        : "none",
                offset.find() ? offset.group(1) + "+" + offset.group(2) : "0+0",
                self.pid(),
                self.started(),
                self.session());
    }

    static String currentBoot() throws IOException {
        return lines(Path.of("/proc/sys/kernel/random/boot_id"));
    }

    static Optional<LedgerWriter> parse(String text) {
        return Optional.of(TEXT.matcher(text))
                .filter(Matcher::matches)
                .map(words -> new LedgerWriter(
                        words.group(1),
                        words.group(2),
                        words.group(3),
                        Integer.parseInt(words.group(4)),
                        Long.parseLong(words.group(5)),
                        Integer.parseInt(words.group(6))));
    }

    String text() {
        return boot + " " + pidNamespace + " " + clockOffset + " " + pid + " " + started + " " + session;
    }

    boolean sharesNamespacesWith(LedgerWriter other) {
        return pidNamespace.equals(other.pidNamespace) && clockOffset.equals(other.clockOffset);
    }

    /** It is, if the site was copied while it was being served. */
    boolean isRunning() {
        return ProcessStat.of(Integer.toString(pid))
                .filter(now -> now.started() == started)
                .isPresent();
    }

    /** By lines: these files say that they are empty, and give nothing to a read that starts past their first byte. */
    private static String lines(Path file) throws IOException {
        return String.join(" ", Files.readAllLines(file));
    }
}
