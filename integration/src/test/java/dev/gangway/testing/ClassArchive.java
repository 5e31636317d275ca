package dev.gangway.testing;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * A class-data archive of all that the demo loads. The tests start Gangway hundreds of times, and the archive saves each
 * start the reading and verifying of those classes. It is made on first use, and again whenever lib/ has changed.
 */
public final class ClassArchive {
    /** A copy of the installation cannot use the archive. It then runs without, and Java must not say so on stdout. */
    private static final String QUIET = " -Xlog:cds*=off";

    private static final Path FOLDER = Checkout.TOP.resolve("integration/target/class-archive");

    /** The options that make Java use the archive. */
    static final String OPTIONS = " -XX:SharedArchiveFile=" + io(ClassArchive::current) + QUIET;

    private ClassArchive() {}

    /** Makes a command load its classes from the jars, as an installed Gangway does. */
    public static ProcessBuilder without(ProcessBuilder command) {
        command.environment().compute("GANGWAY_JAVA_OPTS", (name, options) -> options.replace(OPTIONS, ""));
        return command;
    }

    private static Path current() throws IOException {
        Path archive = Files.createDirectories(FOLDER).resolve("classes.jsa");
        Path madeFrom = FOLDER.resolve("checksum");
        String checksum = checksum();
        // The lock keeps out the other test JVMs, and ends when the channel is closed.
        try (FileChannel lock =
                FileChannel.open(FOLDER.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            if (!Files.exists(madeFrom) || !Files.readString(madeFrom).equals(checksum)) {
                Files.deleteIfExists(madeFrom);
                Files.deleteIfExists(archive);
                make(archive);
                Files.writeString(madeFrom, checksum);
            }
        }
        return archive;
    }

    private static void make(Path archive) {
        ProcessBuilder command = new ProcessBuilder(Checkout.GANGWAY.toString(), "demo", "--any-ports");
        command.environment()
                .put("GANGWAY_JAVA_OPTS", Server.JAVA_OPTIONS + " -XX:ArchiveClassesAtExit=" + archive + QUIET);
        try (Gangway demo = new Gangway("").start(command)) {
            demo.get("/");
        }
        assertThat(archive).as("the archive that Java writes as the demo exits").exists();
    }

    /**
     * Java itself checks a bundle's classes by their content, but a jar in lib/ only by its size and date. The build gives
     * every jar the same date, so a changed one could pass for the old.
     */
    private static String checksum() throws IOException {
        CRC32 sum = new CRC32();
        sum.update(Runtime.version().toString().getBytes(UTF_8));
        try (Stream<Path> files = Files.list(Checkout.DISTRIBUTION.resolve("lib"))) {
            for (Path file : files.sorted().toList()) {
                sum.update((file + " " + Files.getLastModifiedTime(file)).getBytes(UTF_8));
                sum.update(Files.readAllBytes(file));
            }
        }
        return Long.toHexString(sum.getValue());
    }
}
