package dev.gangway.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import dev.gangway.testing.ScriptedBackend;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Scanner;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * One daemon meets back ends that are sick in different ways, while its resolver and its access log both hang. Each of those two
 * is a named pipe that nobody else opens. The simulation tests the rules in detail.
 */
class SickBackendTest {
    @RegisterExtension
    static final ScriptedBackend WELL = ScriptedBackend.http();

    @RegisterExtension
    static final ScriptedBackend SICK = ScriptedBackend.http();

    private static final String SETTINGS =
            """
            listen.http = 0
            log.access = "access"
            route = [
              { path = "/", backend = "one" },
              { path = "/hang", backend = "hang" },
              { path = "/error", backend = "error" },
              { path = "/probed", backend = "probed" },
              { path = "/named", backend = "named" },
              { path = "/files", files = "files" },
            ]
            [backend]
            one = { http = "%2$s", timeout = "50s" }
            hang = { http = ["%1$s", "%2$s"], timeout = "2s" }
            error.http = ["%1$s", "%2$s"]
            probed = { http = ["%1$s", "%2$s"], probe = "/up" }
            named.http = "shop.invalid:1"
            """
                    .formatted(SICK.address(), WELL.address());

    private static final Gangway GANGWAY = new Gangway(SETTINGS).with("files/a.txt", "file");

    @BeforeAll
    static void start() {
        Stream.of("/", "/hang", "/error", "/probed", "/up")
                .forEach(path -> WELL.on(path, call -> call.respond(200, "well")));
        Run.of(
                        "mkfifo",
                        GANGWAY.site().resolve("hosts").toString(),
                        GANGWAY.site().resolve("access").toString())
                .succeeds();
        ProcessBuilder serve = Server.gangwayCommand("serve", GANGWAY.site().path());
        serve.environment()
                .merge(
                        "GANGWAY_JAVA_OPTS",
                        " -Xmx128m -Djdk.net.hosts.file=" + GANGWAY.site().resolve("hosts"),
                        String::concat);
        GANGWAY.start(serve);
    }

    @AfterAll
    static void stopWithoutWaitingForTheLog() {
        try (GANGWAY) {
            assertThat(GANGWAY.server().stop()).isZero();
            assertThat(GANGWAY.log()).contains("the access log took no more lines for 1s", "stopped");
        }
    }

    @Test
    void eventStreamsAndLookupsThatHangStarveNothingElse() throws IOException {
        WELL.on("/events", call -> {
            call.open(200, "Content-Type: text/event-stream");
            call.write("data: hello\n\n");
            call.hang();
        });
        List<Socket> held = new ArrayList<>();
        try {
            for (int i = 0; i < 70; i++) {
                held.add(ask("/named?" + i));
                Socket stream = ask("/events?" + i);
                held.add(stream);
                assertThat(stream.getInputStream().readNBytes(12))
                        .asString(US_ASCII)
                        .endsWith(" 200");
            }
            assertThat(GANGWAY.get("/").ok()).isEqualTo("well");
            assertThat(GANGWAY.get("/files/a.txt").ok()).isEqualTo("file");
        } finally {
            for (Socket socket : held) {
                socket.close();
            }
        }
    }

    @Test
    void anAddressThatHangsCostsNoGet() {
        SICK.on("/hang", call -> call.hang());
        assertThat(GANGWAY.get("/hang").ok()).isEqualTo("well");
        GANGWAY.awaitLog("backend hang", SICK.address(), "left out");
    }

    @Test
    void anAddressThatAnswersOnlyErrorsIsLeftOut() {
        SICK.on("/error", call -> call.respond(500, "broken"));
        assertThat(Stream.generate(() -> GANGWAY.get("/error").status())
                        .limit(20)
                        .filter(status -> status != 200))
                .containsExactly(500, 500);
        GANGWAY.awaitLog("backend error", SICK.address(), "left out");
    }

    @Test
    void anAddressThatFailsItsProbeGetsNoVisitors() {
        GANGWAY.awaitLog("backend probed", SICK.address(), "its probe is answered with 404");
        assertThat(Stream.generate(() -> GANGWAY.get("/probed").ok()).limit(4)).containsOnly("well");
    }

    @Test
    void anEditOfTheTimeoutKeepsTheCache() {
        WELL.on("/kept", call -> call.respond(200, "kept", "Cache-Control: max-age=600"));
        GANGWAY.get("/kept").ok();
        GANGWAY.edit(SETTINGS.replace("50s", "55s"));
        assertThat(GANGWAY.get("/kept").ok()).isEqualTo("kept");
        assertThat(WELL.calls("/kept")).hasSize(1);
    }

    /** The back end sends no second piece until both visitors have the first. */
    @Test
    void aCacheableBodyReachesAllWhoWaitAsItTrickles() throws IOException {
        CompletableFuture<Void> read = new CompletableFuture<>();
        WELL.on("/trickle", call -> {
            call.open(200, "Cache-Control: max-age=600");
            call.write("first;");
            read.join();
            call.write("last");
            call.close();
        });
        try (Socket one = ask("/trickle");
                Socket other = ask("/trickle")) {
            for (Socket visitor : List.of(one, other)) {
                Scanner received = new Scanner(visitor.getInputStream(), US_ASCII);
                assertThat(received.findWithinHorizon("first;", 0)).isNotNull();
            }
        } finally {
            read.complete(null);
        }
        assertThat(GANGWAY.get("/trickle", "Host: localhost").ok()).isEqualTo("first;last");
        assertThat(WELL.calls("/trickle")).hasSize(1);
    }

    /** Every response begins before any goes on, and together they are larger than the heap. */
    @Test
    void filesThatThereIsNoRoomToKeepPassThrough() {
        int visitors = 16;
        String megabyte = "x".repeat(1_000_000);
        CompletableFuture<Void> allAsked = new CompletableFuture<>();
        WELL.on("/large", call -> {
            call.open(200, "Cache-Control: max-age=600", "Content-Length: 10000000");
            if (WELL.calls("/large").size() == visitors) {
                allAsked.complete(null);
            }
            allAsked.join();
            for (int i = 0; i < 10; i++) {
                call.write(megabyte);
            }
        });
        List<CompletableFuture<Integer>> lengths = IntStream.range(0, visitors)
                .mapToObj(i -> CompletableFuture.supplyAsync(
                        () -> GANGWAY.get("/large?" + i).ok().length(), task -> new Thread(task).start()))
                .toList();
        assertThat(lengths).map(CompletableFuture::join).containsOnly(10_000_000);
    }

    private static Socket ask(String target) throws IOException {
        Socket socket = GANGWAY.client().connect();
        socket.getOutputStream().write(("GET " + target + " HTTP/1.1\r\nHost: localhost\r\n\r\n").getBytes(US_ASCII));
        return socket;
    }
}
