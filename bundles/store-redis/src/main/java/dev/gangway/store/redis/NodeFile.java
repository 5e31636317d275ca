package dev.gangway.store.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * {@code state/redis-node}: one line, {@code gangway-node 1 NODE}. It is there from a node's start until it has left the
 * cluster with every purge delivered. So a node that finds one knows that its predecessor may have lost some, and no purge
 * has to wait for the disk.
 */
record NodeFile(Path path) {
    private static final Logger LOG = LoggerFactory.getLogger(NodeFile.class);

    /** Writes {@code node} in it, and returns the node that was there. */
    Optional<String> claim(String node) {
        Optional<String> predecessor = Optional.empty();
        try {
            if (Files.exists(path)) {
                String line = Files.readString(path, ISO_8859_1).strip();
                predecessor = Optional.of(line.substring(line.lastIndexOf(' ') + 1));
            }
            Files.writeString(
                    path,
                    "gangway-node 1 " + node + "\n",
                    StandardOpenOption.CREATE,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    StandardOpenOption.SYNC);
        } catch (IOException e) {
            LOG.error(
                    "{} cannot be written ({}), so a crash may lose purges; see that its disk has room",
                    path,
                    e.toString());
        }
        return predecessor;
    }

    void release() {
        try {
            Files.deleteIfExists(path);
        } catch (IOException e) {
            LOG.warn("{} cannot be removed ({}), so the next start will empty every node's cache", path, e.toString());
        }
    }
}
