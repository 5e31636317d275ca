package dev.gangway.launcher.broker;

import static dev.gangway.launcher.linux.Libc.AT_FDCWD;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.gangway.launcher.broker.Grants.Access;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** Moves one of a program's {@link TmpFiles} into a folder where that program may write. */
final class FileMove {
    /** RENAME_NOREPLACE. */
    static final int NO_REPLACE = 1;

    private static final int EXDEV = 18;
    private static final int EFBIG = 27;

    /** Other programs' calls may be waiting for this thread. */
    private static final long MOST_COPIED = 256 << 20;

    private FileMove() {}

    /** Moves {@code file} to what {@code folder} and {@code name} mean to the caller. Returns false if it may not write there. */
    static boolean move(HeldCall call, Grants grants, Path file, int folder, String name, int flags)
            throws IOException {
        int last = name.lastIndexOf('/') + 1;
        Path real;
        try (Descriptor found = call.find(folder, name.substring(0, last) + ".", true)) {
            real = RealFile.pathOf(found);
        }
        if (!grants.allow(real, Access.CHANGE)) {
            return false;
        }
        try (Descriptor destination = RealFile.open(real)) {
            // A daemon that runs as root lends none of its powers over another user's folder.
            if (Libc.geteuid() == 0 && (Integer) Files.getAttribute(destination.path(), "unix:uid") != 0) {
                return false;
            }
            byte[] entry = Libc.string(name.substring(last));
            try {
                Errno.check(Libc.renameat2(AT_FDCWD, Libc.string(file), destination.number(), entry, flags));
            } catch (Errno e) {
                if (e.number != EXDEV) {
                    throw e;
                }
                copy(file, destination, entry, flags);
            }
        }
        return true;
    }

    /** The copy is made under a new name, so no link is followed, and then takes its place in one step. */
    private static void copy(Path file, Descriptor destination, byte[] entry, int flags) throws IOException {
        Path draft = destination
                .path()
                .resolve(".gangway-"
                        + Long.toHexString(ThreadLocalRandom.current().nextLong()));
        var mode = PosixFilePermissions.asFileAttribute(Files.getPosixFilePermissions(file));
        try (FileChannel from = FileChannel.open(file);
                FileChannel to = FileChannel.open(draft, Set.of(CREATE_NEW, WRITE), mode)) {
            long size = from.size();
            if (size > MOST_COPIED) {
                throw new Errno(EFBIG);
            }
            if (to.transferFrom(from, 0, size) < size) {
                throw new IOException("the file shrank as it was copied");
            }
            Errno.check(Libc.renameat2(AT_FDCWD, Libc.string(draft), destination.number(), entry, flags));
        } finally {
            Files.deleteIfExists(draft);
        }
    }
}
