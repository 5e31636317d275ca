package dev.gangway.caching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Mark Nottingham's http-cache-tests, installed from npm. The manual says why each test that fails does. */
class CacheSuiteTest {
    private static final Path DRIVER =
            Path.of("src/test/resources/caching/cache-suite.mjs").toAbsolutePath();

    @Test
    void everyRequiredTestPassesThatTheManualDoesNotExplain() throws IOException {
        Path installed =
                Files.createDirectories(Path.of("target/http-cache-tests").toAbsolutePath());
        Run.of(
                        "npm",
                        "install",
                        "--prefix",
                        installed.toString(),
                        "--no-audit",
                        "--no-fund",
                        "--ignore-scripts",
                        "http-cache-tests@0.4.5")
                .succeeds();
        String suite = installed.resolve("node_modules/http-cache-tests").toString();
        int port = Server.freePort();
        try (Server origin = new Server(new ProcessBuilder("node", DRIVER.toString(), suite, "serve", "" + port)
                                .directory(installed.toFile()))
                        .awaitPort(port);
                Gangway gangway = new Gangway("listen.http = 0\nbackend.app.http = '127.0.0.1:" + port
                                + "'\nroute = [{ path = '/', backend = 'app' }]")
                        .start()) {
            List<String> results = Run.of(
                            "node",
                            "--no-warnings",
                            DRIVER.toString(),
                            suite,
                            "ask",
                            gangway.client().url(""))
                    .succeeds()
                    .out()
                    .lines()
                    .toList();
            Files.write(installed.resolve("results.txt"), results);
            List<String> failed =
                    results.stream().filter(line -> !line.startsWith("pass ")).toList();
            String manual = Files.readString(Checkout.TOP.resolve("docs/reference/cache-conformance.md"));
            assertThat(results).as(origin.err()).hasSize(157);
            assertThat(failed)
                    .hasSizeLessThanOrEqualTo(157 - 140)
                    .allSatisfy(line -> assertThat(manual).as(line).contains("`" + line.split(" ", 3)[1] + "`"));
            assertThat(manual).contains("passes " + (157 - failed.size()) + " of");
        }
    }
}
