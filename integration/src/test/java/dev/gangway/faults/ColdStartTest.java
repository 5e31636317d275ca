package dev.gangway.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Patience;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * Java never runs a class's initializer twice, so one that first runs when no descriptor is free is broken for good. The
 * fault suite's daemon is warm by the time it runs out. This one is not.
 */
class ColdStartTest {
    private static final List<String> REQUESTS = List.of(
            "GET / HTTP/1.1\r\nCookie: gangway=" + "a".repeat(32) + "\r\n\r\n",
            "GET /cgi-bin/count?1 HTTP/1.1\r\n\r\n",
            "GET /files/count HTTP/1.1\r\n\r\n",
            "GET /files/missing HTTP/1.1\r\n\r\n",
            "POST /files/count HTTP/1.1\r\nContent-Length: 50000\r\n\r\n" + "x".repeat(50_000),
            "POST /cgi-bin/echo HTTP/1.1\r\nContent-Length: 300000\r\n\r\n" + "x".repeat(300_000));

    @Test
    void firstRequestsThatFindNoDescriptorFreeBreakNothing() throws IOException {
        try (Arena arena = new Arena(false)) {
            arena.startDaemon();
            List<Socket> sockets = new ArrayList<>();
            try {
                while (sockets.size() < 2 * Arena.DESCRIPTORS) {
                    sockets.add(arena.gangway.client().connect());
                }
                arena.gangway.awaitLog("Too many open files");
                for (int i = 0; i < REQUESTS.size(); i++) {
                    ask(sockets.get(i), REQUESTS.get(i));
                }
            } finally {
                for (Socket socket : sockets) {
                    socket.close();
                }
            }

            Visitor visitor = new Visitor("first", arena.gangway.client(), new Random(1));
            Patience.eventually(() -> assertThat(visitor.round()).isEqualTo(new Visitor.Outcome(Harm.NONE, "")));
            assertThat(arena.gangway.get("/files/count").ok()).startsWith("#!");
            assertThat(arena.gangway.log())
                    .doesNotContain("NoClassDefFoundError", "ExceptionInInitializerError", "IOError");
        }
    }

    private static void ask(Socket socket, String request) {
        try {
            socket.getOutputStream()
                    .write(request.replaceFirst("\r\n", "\r\nHost: localhost\r\n")
                            .getBytes(US_ASCII));
            socket.getInputStream().read();
        } catch (IOException cut) {
            // What these get is of no interest, only what they leave behind.
        }
    }
}
