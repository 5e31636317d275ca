package dev.gangway.core.deploy;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The folder of Gangway's own copies of the deployed jars. */
final class JarCopies {
    private static final Logger LOG = LoggerFactory.getLogger(JarCopies.class);

    private final Path folder;
    private long copied;

    JarCopies(Path folder) {
        this.folder = folder;
    }

    Jar take(Path file) throws BadJar {
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new BadJar("cannot be copied (" + e + ")", "let Gangway's user write to " + folder);
        }
        return Jar.take(file, folder.resolve(++copied + ".jar"));
    }

    /** Deletes the other copies, those of an earlier run among them. */
    void keepOnly(Set<Path> needed) {
        try (DirectoryStream<Path> stale = Files.newDirectoryStream(folder, copy -> !needed.contains(copy))) {
            for (Path copy : stale) {
                Files.delete(copy);
            }
        } catch (NoSuchFileException e) {
            LOG.debug("nothing has been deployed");
        } catch (IOException e) {
            LOG.warn("{} cannot be tidied: {}", folder, e.toString());
        }
    }
}
