package dev.gangway.core.assets;

import dev.gangway.api.text.Key;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The folder {@code state/assets}, in which each version is unpacked as {@code KEY/HASH}. A version outlasts its jar and the daemon, because
 * pages that name it do. It appears and goes by a rename, so a reader finds all of it or none. The methods block.
 */
final class AssetFolder {
    /** How long a version is kept after its last use. The time of its folder says when that was. */
    static final Duration KEPT_FOR = Duration.ofDays(7);

    /** How many versions of one portlet are kept beside those that are in use. */
    static final int MOST_KEPT = 20;

    private final Path top;

    /** Holds what is being written or deleted. No key starts with a dot. */
    private final Path scratch;

    AssetFolder(Path top) {
        this.top = top;
        this.scratch = top.resolve(".scratch");
    }

    Path of(AssetVersion version) {
        return top.resolve(version.name());
    }

    boolean has(AssetVersion version) {
        return Files.isDirectory(of(version));
    }

    /** Keeps the files as a version. If that is here already it is checked, since a loss of power may have damaged it. */
    synchronized AssetVersion add(Key portlet, AssetFiles files) throws IOException {
        AssetVersion version = new AssetVersion(portlet, files.hash());
        Path folder = of(version);
        if (!AssetFiles.in(folder).hash().equals(version.hash())) {
            try {
                Path fresh = emptyScratch().resolve("new");
                files.copyTo(fresh);
                discard(folder);
                Files.createDirectories(folder.getParent());
                Files.move(fresh, folder, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                deleteTree(scratch);
            }
        }
        markUsed(version);
        return version;
    }

    /** Keeps a version that another node has packed by {@link AssetFiles#zip}. */
    synchronized void addZipped(AssetVersion version, byte[] archive) throws IOException {
        Path file = Files.write(Files.createDirectories(top).resolve(".received.zip"), archive);
        try (FileSystem zip = FileSystems.newFileSystem(file)) {
            AssetFiles files = AssetFiles.in(zip.getPath("/"));
            if (!files.hash().equals(version.hash())) {
                throw new IOException("its files do not have its hash");
            }
            add(version.portlet(), files);
        } finally {
            Files.delete(file);
        }
    }

    void markUsed(AssetVersion version) throws IOException {
        Files.setLastModifiedTime(of(version), FileTime.from(Instant.now()));
    }

    /** Deletes the versions that are too old or too many, but for those in {@code used}. */
    synchronized void sweep(Set<AssetVersion> used) throws IOException {
        deleteTree(scratch);
        Instant oldest = Instant.now().minus(KEPT_FOR);
        for (Path portlet : list(top)) {
            List<Path> unused = list(portlet);
            unused.removeAll(used.stream().map(this::of).toList());
            unused.sort(Comparator.comparing(AssetFolder::lastUse).reversed());
            for (int i = 0; i < unused.size(); i++) {
                if (i >= MOST_KEPT || lastUse(unused.get(i)).isBefore(oldest)) {
                    discard(unused.get(i));
                }
            }
        }
    }

    private void discard(Path folder) throws IOException {
        if (Files.exists(folder)) {
            Path old = Files.createDirectories(scratch).resolve("old");
            deleteTree(Files.move(folder, old, StandardCopyOption.ATOMIC_MOVE));
        }
    }

    private Path emptyScratch() throws IOException {
        deleteTree(scratch);
        return Files.createDirectories(scratch);
    }

    private static Instant lastUse(Path folder) {
        return Instant.ofEpochMilli(folder.toFile().lastModified());
    }

    private static List<Path> list(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return new ArrayList<>();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return new ArrayList<>(entries.toList());
        }
    }

    private static void deleteTree(Path folder) throws IOException {
        if (Files.exists(folder)) {
            try (Stream<Path> tree = Files.walk(folder)) {
                for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(path);
                }
            }
        }
    }
}
