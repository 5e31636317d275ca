package dev.gangway.gopher.files;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.model.Selectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.Arrays;

/**
 * A file or a folder of the hole, as it was when it was looked at.
 *
 * @param path the way to it from the root, as {@link Octets}; the root's own is empty
 * @param realPath the end of its real path that its author chose: all that follows the root, or where the two part
 * @param file where it is, with links followed
 */
public record Node(String path, String realPath, Path file, PosixFileAttributes attributes, DocumentRoot root) {
    static PosixFileAttributes attributesOf(Path file) throws IOException {
        return Files.readAttributes(file, PosixFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    }

    /** The path of a name, given as {@link Octets}, in a folder. */
    public static Path pathIn(Path folder, String name) {
        return folder.resolve(Octets.path("/" + name).getFileName());
    }

    public String name() {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    public String realName() {
        return realPath.substring(realPath.lastIndexOf('/') + 1);
    }

    /** The path of the folder that it is in. */
    public String parent() {
        return path.substring(0, Math.max(0, path.lastIndexOf('/')));
    }

    public String selector() {
        return Selectors.of(isFolder() ? path + "/" : path);
    }

    public boolean isFolder() {
        return attributes.isDirectory();
    }

    /** Whether everyone may read it. The root was named by the operator, which is as good. */
    public boolean isPublic() {
        return realPath.isEmpty() || (has(PosixFilePermission.OTHERS_READ) && (!isFolder() || canBeEntered()));
    }

    boolean canBeEntered() {
        return isFolder() && (realPath.isEmpty() || has(PosixFilePermission.OTHERS_EXECUTE));
    }

    public boolean isExecutable() {
        return !isFolder() && has(PosixFilePermission.OTHERS_EXECUTE);
    }

    public boolean isWorldWritable() {
        return !realPath.isEmpty() && has(PosixFilePermission.OTHERS_WRITE);
    }

    /** Whether it was reached from {@code folder} through a symbolic link. */
    public boolean isLinkIn(Node folder) {
        return !folder.file.equals(file.getParent()) || !realName().equals(name());
    }

    public Instant modified() {
        return attributes.lastModifiedTime().toInstant();
    }

    private boolean has(PosixFilePermission permission) {
        return attributes.permissions().contains(permission);
    }

    /** Opens the file, unless a link has been put in its place. */
    public FileChannel open() throws IOException {
        return root.open(file);
    }

    /** Its first bytes. */
    public byte[] start(int most) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate((int) Math.min(most, attributes.size()));
        try (FileChannel channel = open()) {
            int count = 0;
            while (count >= 0 && bytes.hasRemaining()) {
                count = channel.read(bytes);
            }
        }
        return bytes.hasRemaining() ? Arrays.copyOf(bytes.array(), bytes.position()) : bytes.array();
    }

    /** All of a map or a sidecar. */
    public byte[] read() throws IOException {
        if (attributes.size() > Menu.MOST_BYTES) {
            throw new RefusedRequest(
                    GopherError.INTERNAL, this + ": is over " + (Menu.MOST_BYTES >> 20) + " MiB; make it shorter");
        }
        return start(Menu.MOST_BYTES);
    }

    @Override
    public String toString() {
        return file.toString();
    }
}
