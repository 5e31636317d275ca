package dev.gangway.warm;

import static dev.gangway.testing.Folder.io;
import static dev.gangway.warm.WarmSite.comparable;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.io.InputStream;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scripts that try to tell whether they are warm. Each must answer as it does cold. They are in resources/warm. */
class AwkwardScriptsTest {
    private record File(String name, String logged, String text) {
        @Override
        public String toString() {
            return name;
        }
    }

    private static final List<File> FILES = Stream.of("python.txt", "perl.txt")
            .flatMap(AwkwardScriptsTest::unpack)
            .toList();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
            """
            listen = { http = 0, admin = 0 }
            route = [
              { path = "/cold", cgi = "bin" },
              { path = "/warm", cgi = "bin", warm = true },
              { path = "/cold-confined", cgi = "bin", sandbox = true, cpu = "20s", memory = "1GiB" },
              { path = "/warm-confined", cgi = "bin", sandbox = true, cpu = "20s", memory = "1GiB", warm = true },
            ]
            """);

    private static final WarmSite SITE = new WarmSite(GANGWAY);

    static {
        FILES.forEach(file -> GANGWAY.with("bin/" + file.name(), file.text()));
    }

    /** The padding makes a file longer than an interpreter's buffer, so that its position in the file matters. */
    private static Stream<File> unpack(String archive) {
        String all = io(() -> {
            try (InputStream in = AwkwardScriptsTest.class.getResourceAsStream("/warm/" + archive)) {
                return new String(in.readAllBytes(), UTF_8);
            }
        });
        return Stream.of(all.split("(?m)^== ", -1)).skip(1).map(entry -> {
            String[] parts = entry.split("\n", 2);
            String[] head = parts[0].split(": ", 2);
            return new File(head[0], head.length > 1 ? head[1] : "", parts[1].replace("PADDING", "x".repeat(30_000)));
        });
    }

    /** There are more scripts than the daemon keeps interpreters. */
    @AfterEach
    void endInterpreters() {
        GANGWAY.children().forEach(ProcessHandle::destroyForcibly);
    }

    static Stream<File> scripts() {
        return FILES.stream().filter(file -> !file.logged().isEmpty());
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void answersAsItDoesCold(File script) {
        String line = SITE.awaitWarm("/warm/" + script.name(), "bin/" + script.name());

        compare("/" + script.name());
        assertThat(line)
                .contains(script.logged()
                        .replace("BIN", GANGWAY.site().resolve("bin").toString()));
        assertThat(line.endsWith("it is warm"))
                .as(line)
                .isEqualTo(script.logged().equals("it is warm"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"process.py", "process.pl"})
    void answersAsItDoesColdWithLimitsAndASandbox(String script) {
        SITE.warmUp("/warm-confined/" + script);

        compare("-confined/" + script);
    }

    private static void compare(String path) {
        List<Function<String, Reply>> requests = List.of(
                route -> GANGWAY.get(route + path + "/more?a=1", "X-Visitor: caf\u00e9 \u00ff"),
                route -> GANGWAY.client().post(route + path + "?b=2", "a=posted&c=%ff"));
        for (Function<String, Reply> request : requests) {
            Reply cold = request.apply("/cold");
            assertThat(cold.status()).as(GANGWAY.log()).isNotEqualTo(502);
            assertThat(comparable(SITE.warm(() -> request.apply("/warm")))).isEqualTo(comparable(cold));
        }
    }
}
