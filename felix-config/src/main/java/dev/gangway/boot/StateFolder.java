package dev.gangway.boot;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.site.DaemonSettings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.stream.Stream;

/** Where one run writes: a site's {@code state}, locked against a second daemon, or a temporary folder. */
final class StateFolder implements Closeable {
    private static final Set<PosixFilePermission> OWNER_ONLY = PosixFilePermissions.fromString("rwx------");

    private final Path path;
    private final Closeable release;

    private StateFolder(Path path, Closeable release) {
        this.path = path;
        this.release = release;
    }

    static StateFolder temporary() {
        Path path = Folders.temporary("gangway-");
        return new StateFolder(path, () -> Folders.delete(path));
    }

    /** Refuses a folder that holds other things: it would be made private, and might be given to another user. */
    static void requireFree(Path path, Path home) throws IOException {
        if (Files.isDirectory(path)
                && Files.isReadable(path)
                && !path.equals(DaemonSettings.usualState(home))
                && isInOtherUse(path)) {
            throw CommandFailure.settings("daemon.state is " + path
                    + ", which holds other files; name a folder that is new, or that only Gangway uses");
        }
    }

    /** Makes the folder if it is missing. That is done apart from {@link #lock}, since it may take root to do it. */
    static void create(Path path) {
        try {
            if (!Files.isDirectory(path)) {
                createOpen(requireNonNull(path.getParent()));
                Files.createDirectory(path, PosixFilePermissions.asFileAttribute(OWNER_ONLY));
            }
        } catch (IOException e) {
            throw unwritable(path, e);
        }
    }

    /** The path has its links resolved, so the run keeps to one folder even if one of them is swapped. */
    static StateFolder lock(Path path, Path home) {
        try {
            Files.setPosixFilePermissions(path, OWNER_ONLY);
            FileChannel lock =
                    FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (lock.tryLock() == null) {
                lock.close();
                throw new CommandFailure(
                        path.startsWith(home)
                                ? home + " is being served already; stop that daemon first"
                                : path
                                        + " is the state of a site that is being served already; stop that daemon first, or give each site its own daemon.state");
            }
            return new StateFolder(path.toRealPath(), lock);
        } catch (IOException e) {
            throw unwritable(path, e);
        }
    }

    /** Whatever the umask is, {@code daemon.user} must be able to pass through. */
    private static void createOpen(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            createOpen(requireNonNull(folder.getParent()));
            Files.setPosixFilePermissions(Files.createDirectory(folder), PosixFilePermissions.fromString("rwxr-xr-x"));
        }
    }

    private static boolean isInOtherUse(Path path) throws IOException {
        try (Stream<Path> entries = Files.list(path)) {
            return !(Files.exists(path.resolve("lock")) && Files.isDirectory(path.resolve("felix")))
                    && entries.anyMatch(
                            entry -> Stream.of("lost+found", "lock", "store").noneMatch(entry::endsWith));
        }
    }

    private static CommandFailure unwritable(Path path, IOException cause) {
        return new CommandFailure(
                path + " cannot be written (" + cause + "); make it a folder that Gangway's user owns");
    }

    Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        release.close();
    }
}
