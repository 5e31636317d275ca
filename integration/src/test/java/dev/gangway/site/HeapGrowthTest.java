package dev.gangway.site;

import static dev.gangway.testing.Folder.io;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Server;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** A daemon starts with a small young generation, and load enlarges it. Java's own log tells its size. */
class HeapGrowthTest {
    private static final String SITE = "[listen]\nhttp = 0\n[[route]]\npath = \"/\"\nfiles = \"www\"\n";

    @Test
    void loadEnlargesTheYoungGeneration() {
        try (Gangway gangway = new Gangway(SITE).with("www/large", "x".repeat(8 << 20))) {
            Path log = gangway.site().resolve("gc.log");
            ProcessBuilder serve = Server.gangwayCommand("serve", gangway.site().path());
            serve.environment().merge("GANGWAY_JAVA_OPTS", " -Xlog:gc+heap:file=" + log, String::concat);
            gangway.start(serve);
            assertThat(youngKibibytes(log)).isLessThan(10 * 1024);

            Patience.eventually(() -> {
                assertThat(gangway.get("/large").status()).isEqualTo(200);
                assertThat(youngKibibytes(log)).isGreaterThan(16 * 1024);
            });
        }
    }

    /** Its capacity after the last collection. */
    private static int youngKibibytes(Path log) {
        return Pattern.compile("DefNew: \\S+->\\d+K\\((\\d+)K\\)")
                .matcher(io(() -> Files.readString(log)))
                .results()
                .mapToInt(line -> Integer.parseInt(line.group(1)))
                .reduce((earlier, later) -> later)
                .orElseThrow();
    }
}
