package dev.gangway.pgi.porthole;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.pgi.run.SourceLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The files that a porthole has named in {@code X-Watch} headers, usually the modules that it loaded. A change to one
 * replaces the porthole.
 */
final class ReportedModules {
    private static final int MOST = 1000;
    private static final int LONGEST_PATH = 4096;

    private final SourceLog log;
    private final Instant since = Instant.now();
    private final Set<String> reported = ConcurrentHashMap.newKeySet();
    private final Map<String, FileStamp> stamps = new HashMap<>();
    private volatile boolean complained;

    ReportedModules(SourceLog log) {
        this.log = log;
    }

    /** Notes the path in one {@code X-Watch} header. Any thread may call this. */
    void report(String escaped) {
        String path = Percent.decode(escaped);
        boolean fit = path.startsWith("/") && path.length() <= LONGEST_PATH && path.indexOf(0) < 0;
        if (fit && (reported.size() < MOST || reported.contains(path))) {
            reported.add(path);
        } else if (!complained) {
            complained = true;
            log.complain("an X-Watch header is ignored; send " + MOST + " at most, each an absolute path");
        }
    }

    /**
     * Tells whether any of the files has changed since the porthole was made. It reads the disk, and only one thread
     * may call it.
     */
    boolean haveChanged() {
        for (String name : reported) {
            Path file = Octets.path(name);
            FileStamp now = FileStamp.of(file);
            FileStamp before = stamps.putIfAbsent(name, now);
            // A file that is new here has no earlier stamp, but a worker may have loaded it long ago. So its change
            // time is compared with the time at which the porthole was made.
            if (before == null ? changedSinceMade(file) : !before.equals(now)) {
                return true;
            }
        }
        return false;
    }

    private boolean changedSinceMade(Path file) {
        try {
            Instant changed = ((FileTime) Files.getAttribute(file, "unix:ctime")).toInstant();
            return changed.isAfter(since) && !changed.isAfter(Instant.now());
        } catch (IOException missing) {
            return false;
        }
    }
}
