package dev.gangway.launcher.broker;

import static dev.gangway.launcher.linux.Libc.AT_FDCWD;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files that one program makes in /tmp in spite of its TMPDIR, as mkstemp, tmpfile, PHP's opcache and {@code perl -T} do. The same
 * goes for /var/tmp, and for /dev/shm, where sem_open and shm_open make theirs.
 *
 * <p>Landlock cannot give a program its own part of /tmp. So the daemon makes each such file in a folder that only this program
 * may read, and leaves a link to it in /tmp. The kernel then serves every later use of the name. The program cannot change that
 * folder's entries, so it cannot turn the link towards anything else.
 */
final class TmpFiles {
    private static final Logger LOG = LoggerFactory.getLogger(TmpFiles.class);
    private static final int MOST_FILES = 1024;
    private static final int OWNER_ONLY = 0700;

    private final Path folder;
    private final Grants grants;

    /** Each file, by its link in /tmp. */
    private final Map<Path, Path> files = new HashMap<>();

    private long made;
    private boolean ended;
    private volatile boolean forgone;

    TmpFiles(Path folder, Grants grants) {
        this.folder = folder;
        this.grants = grants;
    }

    void forgo() {
        forgone = true;
    }

    synchronized boolean holds(Path real) {
        return !ended && folder.equals(real.getParent());
    }

    /** Answers a call to open {@code name} if it asks for a new file directly in /tmp, and returns whether it did. */
    boolean open(HeldCall call, String name, int flags, int mode) throws IOException {
        int kept = (flags & (O_ACCMODE | O_APPEND)) | O_CLOEXEC;
        if ((flags & O_TMPFILE) != 0 && name.startsWith("/") && standsIn(Octets.path(name))) {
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

    /** Answers a call to give one of these files a second name in /tmp, as sem_open does, and returns whether it did. */
    boolean link(HeldCall call, String existing, String name) throws IOException {
        Optional<Path> file = fileOf(existing);
        Optional<Path> link = entry(name);
        if (file.isEmpty() || link.isEmpty()) {
            return false;
        }
        Path target = reserve(link.get());
        try {
            Errno.check(Libc.link(Libc.string(file.get()), Libc.string(target)));
        } catch (Errno e) {
            remove(link.get());
            throw e;
        }
        call.succeed();
        return true;
    }

    /**
     * Answers a call to move one of these files onto another of them, or to where the program may write, and returns whether it did.
     * If that were refused, programs such as Python's shutil.move would copy the link, and the file would be lost.
     */
    boolean rename(HeldCall call, String existing, int toFolder, String name, int flags) throws IOException {
        Optional<Path> file = fileOf(existing);
        if (file.isEmpty() || (flags & ~FileMove.NO_REPLACE) != 0) {
            return false;
        }
        Optional<Path> replaced = fileOf(name);
        if (replaced.isPresent()) {
            Errno.check(
                    Libc.renameat2(AT_FDCWD, Libc.string(file.get()), AT_FDCWD, Libc.string(replaced.get()), flags));
        } else if (!FileMove.move(call, grants, file.get(), toFolder, name, flags)) {
            return false;
        }
        if (!replaced.equals(file)) {
            remove(entry(existing).orElseThrow());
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

    /** The kernel serves a program that may itself write to the shared folder. */
    private boolean standsIn(Path shared) {
        return !forgone && CallBroker.SHARED_FOLDERS.contains(shared) && !grants.allow(shared, Grants.Access.CHANGE);
    }

    private Optional<Path> entry(String name) {
        return !name.startsWith("/") || name.endsWith("/") || name.endsWith("/.") || name.endsWith("/..")
                ? Optional.empty()
                : Optional.of(Octets.path(name)).filter(path -> standsIn(path.resolveSibling("")));
    }

    private synchronized Optional<Path> fileOf(String name) {
        return entry(name).flatMap(link -> Optional.ofNullable(files.get(link)));
    }

    private static Descriptor create(Path path, int flags, int mode) throws Errno {
        return new Descriptor(Libc.openat(AT_FDCWD, Libc.string(path), flags, mode & OWNER_ONLY));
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
