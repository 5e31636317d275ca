package dev.gangway.boot;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.event.Level;

/** systemd's journal, when it is what reads stderr. It takes a line's priority from a prefix, as in sd-daemon(3). */
final class Journal {
    private static final boolean IS_STDERR = isStderr();

    private Journal() {}

    /** The text with each of its lines marked, if the journal is to read it. */
    static String mark(Level level, String text) {
        int priority =
                switch (level) {
                    case ERROR -> 3;
                    case WARN -> 4;
                    case INFO -> 6;
                    case DEBUG, TRACE -> 7;
                };
        return IS_STDERR ? text.replaceAll("(?md)^", "<" + priority + ">") : text;
    }

    /** The variable is inherited even where stderr is not, so it names the stream: its device and its inode. */
    private static boolean isStderr() {
        String named = System.getenv("JOURNAL_STREAM");
        try {
            Path stderr = Path.of("/proc/self/fd/2");
            return named != null
                    && named.equals(
                            Files.getAttribute(stderr, "unix:dev") + ":" + Files.getAttribute(stderr, "unix:ino"));
        } catch (IOException closed) {
            return false;
        }
    }
}
