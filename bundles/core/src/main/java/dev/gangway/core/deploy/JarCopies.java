package dev.gangway.core.deploy;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The folder of Gangway's own copies of the deployed jars. */
final class JarCopies {
    private static final Logger LOG = LoggerFactory.getLogger(JarCopies.class);

    private final Path folder;
    private long copied;

    /** The copies that the last tidying left. Null if the folder may hold others. */
    private @Nullable Set<Path> kept;

    JarCopies(Path folder) {
        this.folder = folder;
    }

    Jar take(Path file) throws BadJar {
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new BadJar("cannot be copied (" + e + ")", "let Gangway's user write to " + folder);
        }
        kept = null;
        return Jar.take(file, folder.resolve(++copied + ".jar"));
    }

    /** Returns a further copy of a jar. Felix knows a bundle by its file, so each one that is installed needs its own. */
    Path duplicate(Jar jar) throws BadJar {
        kept = null;
        try {
            return Files.copy(jar.copy(), folder.resolve(++copied + ".jar"), StandardCopyOption.REPLACE_EXISTING);
        } catch (IOException e) {
            throw new BadJar("cannot be copied (" + e + ")", "see that the disk of " + folder + " has room");
        }
    }

    /** Deletes the other copies, those of an earlier run among them. */
    void keepOnly(Set<Path> needed) {
        if (needed.equals(kept)) {
            return;
        }
        kept = needed;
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
