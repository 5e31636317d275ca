package dev.gangway.gopher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What is under way outlives a swap of the bundle, and a stop of the daemon waits for it. */
class ContinuityTest {
    private final Gangway gangway = new Gangway(Holes.SETTINGS)
            .with("hole/a.txt", "text")
            .with("hole/drip.cgi", "#!/bin/sh\necho first\nuntil [ -e ../go ]; do sleep 0.1; done\necho last\n")
            .start();
    private final int port = gangway.port("gopher");
    private final Wire dripping = new Wire(port).send("/drip.cgi\r\n");

    @AfterEach
    void close() {
        try (gangway) {
            dripping.close();
        }
    }

    @Test
    void noRequestIsLostWhileTheBundleIsReplaced() throws IOException {
        assertThat(dripping.line()).isEqualTo("first\n");
        AtomicBoolean swapped = new AtomicBoolean();
        CompletableFuture<Void> load = CompletableFuture.runAsync(() -> {
            while (!swapped.get()) {
                assertThat(Wire.ask(port, "/a.txt\r\n")).isEqualTo("text");
            }
        });
        try {
            gangway.site().write("deploy/gopher.jar", nextVersion());
            gangway.awaitLog("dev.gangway.gopher 99.0.0 is live");
        } finally {
            swapped.set(true);
        }
        load.join();
        gangway.with("go", "");
        assertThat(dripping.rest()).isEqualTo("last\n");
        assertThat(Wire.ask(port, "/a.txt\r\n")).isEqualTo("text");
    }

    private byte[] nextVersion() throws IOException {
        Path copy = Files.copy(
                Checkout.DISTRIBUTION.resolve("bundles/dev.gangway.gopher.jar"),
                gangway.site().resolve("next.jar"));
        try (FileSystem jar = FileSystems.newFileSystem(copy)) {
            Path manifest = jar.getPath("META-INF/MANIFEST.MF");
            Files.writeString(
                    manifest,
                    Files.readString(manifest).replaceFirst("Bundle-Version: \\S+", "Bundle-Version: 99.0.0"));
        }
        return Files.readAllBytes(copy);
    }

    @Test
    void aReplyIsFinishedBeforeTheDaemonStops() {
        assertThat(dripping.line()).isEqualTo("first\n");
        gangway.server().process().destroy();
        Patience.eventually(
                () -> assertThatThrownBy(() -> new Wire(port).close()).hasCauseInstanceOf(ConnectException.class));
        gangway.with("go", "");
        assertThat(dripping.rest()).isEqualTo("last\n");
        assertThat(gangway.server().stop()).isZero();
    }
}
