package dev.gangway.api.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** What tells one version of a file from the next without reading it. A file that is missing has a stamp too. */
public record FileStamp(String identity) {
    public static final FileStamp MISSING = new FileStamp("missing");

    /** Blocks. The inode and its change time catch a rename, a chmod, and an edit that keeps the size and the date. */
    public static FileStamp of(Path file) {
        try {
            Map<String, Object> facts = Files.readAttributes(file, "unix:ino,size,ctime,lastModifiedTime");
            return new FileStamp(new TreeMap<>(facts).values().toString());
        } catch (IOException e) {
            return MISSING;
        }
    }
}
