package dev.gangway.core.deploy;

import dev.gangway.internal.io.FileStamp;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Notices jars as they come, change and go. It looks, instead of being told, so it works on any file system. */
final class JarFolder {
    private static final Logger LOG = LoggerFactory.getLogger(JarFolder.class);

    private final Path folder;
    private final Map<Path, FileStamp> reported = new HashMap<>();
    private Map<Path, FileStamp> seen = Map.of();
    private boolean complained;

    /** What is new or changed, and what has gone. */
    record Changes(List<Path> written, List<Path> removed) {
        boolean isEmpty() {
            return written.isEmpty() && removed.isEmpty();
        }
    }

    JarFolder(Path folder) {
        this.folder = folder;
        this.seen = list();
    }

    /** The changes that have stood since the last call. A file that is still being written is left for later. */
    Changes settled() {
        Map<Path, FileStamp> before = seen;
        seen = list();
        List<Path> written = seen.keySet().stream()
                .filter(file -> Objects.equals(seen.get(file), before.get(file)))
                .filter(file -> !Objects.equals(seen.get(file), reported.get(file)))
                .sorted()
                .toList();
        List<Path> removed = reported.keySet().stream()
                .filter(file -> !seen.containsKey(file) && !before.containsKey(file))
                .toList();
        written.forEach(file -> reported.put(file, seen.get(file)));
        removed.forEach(reported::remove);
        return new Changes(written, removed);
    }

    /** A folder that cannot be read is taken to be as it was: that is no reason to take portlets away. */
    private Map<Path, FileStamp> list() {
        Map<Path, FileStamp> found = new HashMap<>();
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(folder, "[!.]*.jar")) {
            for (Path jar : jars) {
                if (Files.isRegularFile(jar)) {
                    found.put(jar, FileStamp.of(jar));
                }
            }
        } catch (NoSuchFileException e) {
            return Map.of();
        } catch (IOException | DirectoryIteratorException e) {
            if (!complained) {
                LOG.error(
                        "{} cannot be listed ({}); make it a folder that Gangway's user may read",
                        folder,
                        e.toString());
            }
            complained = true;
            return seen;
        }
        complained = false;
        return found;
    }
}
