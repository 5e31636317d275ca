package dev.gangway.gopher.files;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.util.Set;

/**
 * A published folder: {@code gopher.root}, or a user's. No link and no include leads out of a user's.
 *
 * @param folder where it is, with links followed
 * @param fileKey its device and inode
 * @param isPublished false if only one file in it has been linked into the hole
 */
public record DocumentRoot(Path folder, Object fileKey, boolean isUsers, boolean isPublished) {
    static DocumentRoot of(Path folder, boolean isUsers) throws IOException {
        return new DocumentRoot(folder, Node.attributesOf(folder).fileKey(), isUsers, true);
    }

    /** The folder around one file of a user's. */
    static DocumentRoot around(Path file) throws IOException {
        Path folder = file.resolveSibling(".").normalize();
        return new DocumentRoot(folder, Node.attributesOf(folder).fileKey(), true, false);
    }

    boolean contains(Path file) {
        return file.startsWith(folder);
    }

    /** Opens a file by its real path, unless a link has been put in its place. */
    FileChannel open(Path file) throws IOException {
        return isUsers
                ? openStepByStep(file)
                : FileChannel.open(file, StandardOpenOption.READ, LinkOption.NOFOLLOW_LINKS);
    }

    /** A user could swap any folder on the way for a link after the lookup, so each is opened from the one above it. */
    private FileChannel openStepByStep(Path file) throws IOException {
        try (DirectoryStream<Path> opened = Files.newDirectoryStream(folder)) {
            SecureDirectoryStream<Path> top = (SecureDirectoryStream<Path>) opened;
            if (!top.getFileAttributeView(BasicFileAttributeView.class)
                    .readAttributes()
                    .fileKey()
                    .equals(fileKey)) {
                throw new NoSuchFileException(file.toString());
            }
            return openBelow(top, folder.relativize(file));
        }
    }

    private static FileChannel openBelow(SecureDirectoryStream<Path> folder, Path rest) throws IOException {
        if (rest.getNameCount() == 1) {
            // Opening a pipe would wait for its writer.
            if (!folder.getFileAttributeView(rest, BasicFileAttributeView.class, LinkOption.NOFOLLOW_LINKS)
                    .readAttributes()
                    .isRegularFile()) {
                throw new NoSuchFileException(rest.toString());
            }
            return (FileChannel)
                    folder.newByteChannel(rest, Set.of(StandardOpenOption.READ, LinkOption.NOFOLLOW_LINKS));
        }
        try (SecureDirectoryStream<Path> inner =
                folder.newDirectoryStream(rest.getName(0), LinkOption.NOFOLLOW_LINKS)) {
            return openBelow(inner, rest.subpath(1, rest.getNameCount()));
        }
    }
}
