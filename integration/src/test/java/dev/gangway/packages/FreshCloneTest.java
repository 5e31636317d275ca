package dev.gangway.packages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Run;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The README's one command, on what is committed. */
class FreshCloneTest {
    @Test
    void buildsAndServesTheDemo() throws IOException {
        try (Folder clone = new Folder()) {
            Run.of(
                            "git",
                            "clone",
                            "--quiet",
                            Checkout.TOP.toString(),
                            clone.path().toString())
                    .succeeds();
            ProcessBuilder demo = new ProcessBuilder("./gangway", "demo", "--any-ports")
                    .directory(clone.path().toFile())
                    .redirectError(clone.resolve("log").toFile());
            Process process = demo.start();
            try (BufferedReader out = process.inputReader()) {
                // A whole build can outlast the usual patience, so this reads until the line comes or the process ends.
                String ready = out.lines()
                        .filter(line -> line.startsWith("gangway ready"))
                        .findFirst()
                        .orElse("");
                Matcher port = Pattern.compile(" http=[\\d.]+:(\\d+)").matcher(ready);
                assertThat(port.find()).as(clone.read("log")).isTrue();

                assertThat(new Client(Integer.parseInt(port.group(1))).get("/").ok())
                        .contains("Gangway", "</html>");

                Run again =
                        Run.of(clone.resolve("gangway").toString(), "--version").succeeds();
                assertThat(again.err()).as("what a second command says").doesNotContain("building");
            } finally {
                process.destroy();
                process.onExit().join();
            }
        }
    }
}
