package dev.gangway.internal.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What tells one version of a file from the next without reading it. A file that is missing has a stamp too. */
public record FileStamp(List<Object> facts) {
    public static final FileStamp MISSING = new FileStamp(List.of());

    /** Blocks. The inode and its change time catch a rename, a chmod, and an edit that keeps the size and the date. */
    public static FileStamp of(Path file) {
        try {
            Map<String, Object> unix = Files.readAttributes(file, "unix:ino,size,ctime,lastModifiedTime");
            return new FileStamp(
                    List.of(unix.get("ino"), unix.get("size"), unix.get("ctime"), unix.get("lastModifiedTime")));
        } catch (IOException e) {
            return MISSING;
        }
    }

    /** Blocks. Which folder a path leads to, if any. Unlike a stamp, that stays the same when its entries change. */
    public static Optional<Object> identity(Path folder) {
        try {
            return Optional.of(
                    Files.readAttributes(folder, BasicFileAttributes.class).fileKey());
        } catch (IOException gone) {
            return Optional.empty();
        }
    }
}
