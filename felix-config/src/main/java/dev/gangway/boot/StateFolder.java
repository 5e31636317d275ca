package dev.gangway.boot;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Where one run writes: a site's {@code state}, locked against a second daemon, or a temporary folder. */
final class StateFolder implements Closeable {
    private static final Set<PosixFilePermission> OWNER_ONLY = PosixFilePermissions.fromString("rwx------");

    private final Path path;
    private final Closeable release;

    private StateFolder(Path path, Closeable release) {
        this.path = path;
        this.release = release;
    }

    static StateFolder temporary() throws IOException {
        Path path = Files.createTempDirectory("gangway-");
        return new StateFolder(path, () -> Folders.delete(path));
    }

    static StateFolder of(Path home) {
        Path path = home.resolve("state");
        try {
            if (!Files.isDirectory(path)) {
                Files.createDirectory(path, PosixFilePermissions.asFileAttribute(OWNER_ONLY));
            }
            Files.setPosixFilePermissions(path, OWNER_ONLY);
            FileChannel lock =
                    FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (lock.tryLock() == null) {
                lock.close();
                throw new CommandFailure(home + " is being served already; stop that daemon first");
            }
            return new StateFolder(path, lock);
        } catch (IOException e) {
            throw new CommandFailure(
                    path + " cannot be written (" + e + "); make it a folder that Gangway's user owns");
        }
    }

    Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        release.close();
    }
}
