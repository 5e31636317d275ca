package dev.gangway.launcher.warm;

import dev.gangway.internal.io.FileStamp;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All that an interpreter has learnt from the disk: what it read, and what it looked for. One thread fills it; then any may ask. */
final class LoadedFiles {
    private final Map<Path, FileStamp> read = new HashMap<>();

    /** Folders that were only found to be there. Files come and go in them without harm. */
    private final Map<Path, Optional<Object>> folders = new HashMap<>();

    /** Most paths that are tried do not exist. By their folder, they cost one look while that is unchanged. */
    private final Map<Path, Absences> absent = new HashMap<>();

    private int count;

    private static final class Absences {
        final Set<Path> paths = new HashSet<>();
        volatile @Nullable FileStamp confirmed;
    }

    /** Notes a path as it is now. Call it before the path is used. */
    void add(Path path) {
        count++;
        if (Files.isDirectory(path)) {
            folders.putIfAbsent(path, FileStamp.identity(path));
        } else if (exists(path)) {
            addContents(path);
        } else {
            Path first = path;
            for (Path above = path.getParent(); above != null && !exists(above); above = above.getParent()) {
                first = above;
            }
            absent.computeIfAbsent(first.resolveSibling(""), folder -> new Absences())
                    .paths
                    .add(first);
        }
    }

    /** Notes a file, or a folder with the names in it. */
    void addContents(Path path) {
        read.computeIfAbsent(path, FileStamp::of);
    }

    /** How many times a path was added. */
    int count() {
        return count;
    }

    /** Blocks. */
    boolean areUnchanged() {
        return read.entrySet().stream()
                        .allMatch(file -> FileStamp.of(file.getKey()).equals(file.getValue()))
                && folders.entrySet().stream()
                        .allMatch(folder -> FileStamp.identity(folder.getKey()).equals(folder.getValue()))
                && absent.entrySet().stream().allMatch(folder -> stillLacks(folder.getKey(), folder.getValue()));
    }

    private static boolean stillLacks(Path folder, Absences absences) {
        FileStamp now = FileStamp.of(folder);
        if (!now.equals(absences.confirmed)) {
            if (absences.paths.stream().anyMatch(LoadedFiles::exists)) {
                return false;
            }
            absences.confirmed = now;
        }
        return true;
    }

    private static boolean exists(Path path) {
        return Files.exists(path, LinkOption.NOFOLLOW_LINKS);
    }
}
