package dev.gangway.launcher.sandbox;

import dev.gangway.internal.io.Threads;
import dev.gangway.launcher.ledger.ProcessGroups;
import dev.gangway.launcher.linux.Libc;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The private TMPDIRs of confined programs, all in one folder that no program can change.
 *
 * <p>A process that has left its group may still be at work in a folder that is being removed, and could put a link in the
 * place of a subfolder. So no subfolder is entered where it lies: it is first moved up here, out of that process's reach.
 */
final class TemporaryFolders implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TemporaryFolders.class);
    private static final int QUEUE = 100_000;
    private static final Duration CLOSE_TIME = Duration.ofSeconds(5);

    private final Path root;

    /** For each folder in use, how many need it: its own program, and those whose folders lie within it. */
    private final Map<Path, Integer> users = new HashMap<>();

    private final ThreadPoolExecutor remover = Threads.pool("tmp", 1, QUEUE);

    /** Starts to remove what a killed daemon left. */
    TemporaryFolders(Path root) {
        this.root = root;
        if (Files.isDirectory(root)) {
            try (DirectoryStream<Path> left = Files.newDirectoryStream(root)) {
                left.forEach(this::remove);
            } catch (IOException e) {
                LOG.warn("{} cannot be emptied ({}); remove it", root, e.toString());
            }
        }
    }

    /** A warm program's lies within its interpreter's, since its sandbox can only be narrower. */
    Path create(Optional<Path> outer) throws IOException {
        Path folder = outer.orElse(root).resolve(newName().getFileName());
        synchronized (this) {
            if (outer.isPresent() && users.computeIfPresent(outer.get(), (key, count) -> count + 1) == null) {
                throw new IOException("its interpreter has ended");
            }
            users.put(folder, 1);
        }
        try {
            return Files.createDirectories(folder);
        } catch (IOException e) {
            remove(folder);
            throw new IOException("no TMPDIR can be made (" + e + "); make room in " + root, e);
        }
    }

    /** Does not block. */
    synchronized void remove(Path folder) {
        if (users.computeIfPresent(folder, (key, count) -> count > 1 ? count - 1 : null) != null) {
            return;
        }
        try {
            remover.execute(() -> removeNow(folder));
        } catch (RejectedExecutionException e) {
            LOG.warn("{} is left until the next start", folder);
        }
        Optional.ofNullable(folder.getParent()).filter(users::containsKey).ifPresent(this::remove);
    }

    private void removeNow(Path folder) {
        Deque<Path> left = new ArrayDeque<>();
        try {
            if (root.equals(folder.getParent())) {
                left.add(folder);
            } else if (!delete(folder)) {
                left.add(Files.move(folder, newName(), StandardCopyOption.ATOMIC_MOVE));
            }
            for (Path next = left.poll(); next != null; next = left.poll()) {
                if (!delete(next) && Files.isDirectory(next, LinkOption.NOFOLLOW_LINKS)) {
                    empty(next, left);
                    Files.delete(next);
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            LOG.warn("{} cannot be removed ({}), and is left until the next start", folder, e.toString());
        }
    }

    private void empty(Path folder, Deque<Path> movedUp) throws IOException {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                if (!delete(entry)) {
                    movedUp.add(Files.move(entry, newName(), StandardCopyOption.ATOMIC_MOVE));
                }
            }
        }
    }

    /** Returns false for a folder that is not empty, which it leaves fit to be moved and emptied. */
    private static boolean delete(Path entry) throws IOException {
        try {
            Files.deleteIfExists(entry);
            return true;
        } catch (DirectoryNotEmptyException e) {
            Libc.fchmodat(Libc.AT_FDCWD, Libc.string(entry), 0700, Libc.AT_SYMLINK_NOFOLLOW);
            return false;
        }
    }

    private Path newName() {
        return root.resolve(Long.toHexString(ThreadLocalRandom.current().nextLong()));
    }

    @Override
    public void close() {
        remover.shutdown();
        ProcessGroups.await(CLOSE_TIME, remover::isTerminated);
    }
}
