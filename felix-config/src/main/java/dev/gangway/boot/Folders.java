package dev.gangway.boot;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.Set;
import java.util.stream.Stream;

/** Copying and deleting whole folders. */
public final class Folders {
    private Folders() {}

    /** A new folder that only its owner can enter. */
    public static Path temporary(String prefix) {
        try {
            return Files.createTempDirectory(prefix);
        } catch (IOException e) {
            throw new CommandFailure("no temporary folder can be made (" + e
                    + "); name one with GANGWAY_JAVA_OPTS=-Djava.io.tmpdir=DIR");
        }
    }

    /** Copies what is in {@code from} into the existing folder {@code to}. The copies can be edited, even if the originals cannot. */
    public static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> tree = Files.walk(from)) {
            for (Path source : tree.skip(1).toList()) {
                Path copy = Files.copy(source, to.resolve(from.relativize(source)));
                Set<PosixFilePermission> mode = Files.getPosixFilePermissions(copy);
                mode.add(PosixFilePermission.OWNER_WRITE);
                Files.setPosixFilePermissions(copy, mode);
            }
        }
    }

    /** Makes all that is in a folder world-readable, whatever the umask was. Gopher serves nothing else. */
    public static void publish(Path folder) throws IOException {
        try (Stream<Path> tree = Files.walk(folder)) {
            for (Path path : tree.toList()) {
                boolean runs = Files.getPosixFilePermissions(path).contains(PosixFilePermission.OWNER_EXECUTE);
                Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(runs ? "rwxr-xr-x" : "rw-r--r--"));
            }
        }
    }

    public static void delete(Path folder) throws IOException {
        try (Stream<Path> tree = Files.walk(folder)) {
            for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        }
    }
}
