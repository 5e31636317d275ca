package dev.gangway.launcher.broker;

import static dev.gangway.launcher.linux.Libc.O_ACCMODE;
import static dev.gangway.launcher.linux.Libc.O_APPEND;
import static dev.gangway.launcher.linux.Libc.O_CLOEXEC;
import static dev.gangway.launcher.linux.Libc.O_CREAT;
import static dev.gangway.launcher.linux.Libc.O_DIRECTORY;
import static dev.gangway.launcher.linux.Libc.O_EXCL;
import static dev.gangway.launcher.linux.Libc.O_TMPFILE;

import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files that one program makes in /tmp in spite of its TMPDIR, as mkstemp, tmpfile, PHP's opcache and {@code perl -T} do.
 *
 * <p>Landlock cannot give a program its own part of /tmp. So the daemon makes each such file in a folder that only this program
 * may read, and leaves a link to it in /tmp. The kernel then serves every later use of the name. The program cannot change that
 * folder's entries, so it cannot turn the link towards anything else.
 */
final class TmpFiles {
    static final Path TMP = Path.of("/tmp");

    private static final Logger LOG = LoggerFactory.getLogger(TmpFiles.class);
    private static final Pattern ENTRY = Pattern.compile("/+tmp/+(?!\\.\\.?\\z)([^/]+)");
    private static final Pattern ITSELF = Pattern.compile("/+tmp/*");
    private static final int MOST_FILES = 1024;
    private static final int OWNER_ONLY = 0700;

    private final Path folder;

    /** Each file, by its link in /tmp. */
    private final Map<Path, Path> files = new HashMap<>();

    private long made;
    private boolean ended;

    TmpFiles(Path folder) {
        this.folder = folder;
    }

    boolean holds(Path real) {
        return folder.equals(real.getParent());
    }

    /** Answers a call to open {@code name} if it asks for a new file directly in /tmp, and returns whether it did. */
    boolean open(HeldCall call, String name, int flags, int mode) throws IOException {
        int kept = (flags & (O_ACCMODE | O_APPEND)) | O_CLOEXEC;
        if ((flags & O_TMPFILE) != 0 && ITSELF.matcher(name).matches()) {
            try (Descriptor file = create(folder, kept | O_TMPFILE | O_DIRECTORY, mode)) {
                call.answerWith(file, flags);
            }
            return true;
        }
        Optional<Path> link = entry(name);
        if (link.isEmpty() || (flags & (O_CREAT | O_EXCL | O_TMPFILE)) != (O_CREAT | O_EXCL)) {
            return false;
        }
        Path target = reserve(link.get());
        try (Descriptor file = create(target, kept | O_CREAT | O_EXCL, mode)) {
            call.answerWith(file, flags);
        } catch (Errno e) {
            remove(link.get());
            throw e;
        }
        return true;
    }

    /** Answers a call to unlink {@code name} if that is one of these files, and returns whether it did. */
    boolean unlink(HeldCall call, String name) throws IOException {
        Optional<Path> link = entry(name);
        if (link.isEmpty() || !remove(link.get())) {
            return false;
        }
        call.succeed();
        return true;
    }

    synchronized boolean isEmpty() {
        return files.isEmpty();
    }

    /** Makes no more files, and returns whether any are left for {@link #removeAll}. */
    synchronized boolean end() {
        ended = true;
        return !files.isEmpty();
    }

    synchronized void removeAll() {
        for (Path link : List.copyOf(files.keySet())) {
            try {
                remove(link);
            } catch (IOException e) {
                LOG.warn("a confined program's link in /tmp cannot be removed ({}); remove it", e.toString());
            }
        }
    }

    private static Optional<Path> entry(String name) {
        Matcher entry = ENTRY.matcher(name);
        return entry.matches() ? Optional.of(Octets.path("/tmp/" + entry.group(1))) : Optional.empty();
    }

    private static Descriptor create(Path path, int flags, int mode) throws Errno {
        return new Descriptor(Libc.openat(Libc.AT_FDCWD, Libc.string(path), flags, mode & OWNER_ONLY));
    }

    /** Takes the name in /tmp, and returns where its file is to be. */
    private synchronized Path reserve(Path link) throws Errno {
        if (ended || files.size() >= MOST_FILES) {
            throw new Errno(ended ? Libc.EACCES : Libc.ENOSPC);
        }
        Path target = folder.resolve("file-" + made++);
        Errno.check(Libc.symlink(Libc.string(target), Libc.string(link)));
        files.put(link, target);
        return target;
    }

    private synchronized boolean remove(Path link) throws IOException {
        Path target = files.remove(link);
        if (target == null) {
            return false;
        }
        // Whatever cleans /tmp may have freed the name, and another program may have taken it.
        if (Files.isSymbolicLink(link) && Files.readSymbolicLink(link).equals(target)) {
            Files.delete(link);
        }
        Files.deleteIfExists(target);
        return true;
    }
}
