package dev.gangway.front;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Octets;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Narrow;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every way to fill the heap, on every listener at once. Together they are many times this daemon's heap. */
class MixedLoadTest {
    private static final int EACH = 12;
    private static final int ROUNDS = 14;
    private static final String SETTINGS =
            """
            route = [
              { path = "/", page = "healthy" },
              { path = "/many", page = "many", gopher = true },
              { path = "/product", page = "product" },
              { path = "/waiting", page = "waiting" },
              { path = "/tags", page = "tags" },
              { path = "/cgi-bin", cgi = "cgi-bin" },
            ]
            log.access = "off"
            porthole = { part.timeout = "50s", product.timeout = "50s", asleep.timeout = "50s", tags.timeout = "50s" }
            [listen]
            http = 0
            fastcgi = 0
            ajp = 0
            gopher = 0
            admin = 0
            """
                    + AjpTalk.SETTINGS;

    private final Queue<Socket> held = new ConcurrentLinkedQueue<>();
    private final Gangway gangway = new Gangway(SETTINGS)
            .with("portholes/healthy.html", "fine")
            .with("portholes/many.html", "<pgi-include pgi-name=\"part\"/>".repeat(130))
            .with("portholes/waiting.html", "<pgi-include pgi-name=\"many\"/><pgi-include pgi-name=\"asleep\"/>")
            .with("portholes/part", python("r.html('x' * 60000)"))
            .with("portholes/asleep", python("time.sleep(50)"))
            .with(
                    "portholes/tags",
                    python("r.html('<pgi-include ' + ' '.join(map('a%x'.__mod__, range(600000))) + '/>')"))
            .with("portholes/product", python("r.html('x' * 7000000), sales='g-view; vary=kv(n); last-checked=1h'"))
            .with("cgi-bin/count", "#!/bin/sh\necho Status: 200; echo; exec wc -c\n");

    private static String python(String answer) {
        return "#!/usr/bin/env python3\nimport time\nfrom porthole import serve\nserve(lambda q, r: " + answer + ")\n";
    }

    /** Sends this, and then neither sends nor reads any more. */
    private Socket hold(String listener, String octets) {
        Socket socket = Narrow.socket(gangway.port(listener));
        held.add(socket);
        try {
            socket.getOutputStream().write(Octets.bytes(octets));
        } catch (IOException cut) {
            assertThat(gangway.server().process().isAlive()).as(gangway.log()).isTrue();
        }
        return socket;
    }

    private static void awaitReply(Socket socket) throws IOException {
        try {
            socket.getInputStream().read();
        } catch (SocketException cut) {
            socket.close();
        }
    }

    @Test
    void theDaemonStaysUpServesTheHealthyAndGetsItAllBack() throws IOException {
        try (gangway) {
            ProcessBuilder serve = Server.gangwayCommand("serve", gangway.site().path());
            serve.environment().merge("GANGWAY_JAVA_OPTS", " -Xmx96m", String::concat);
            gangway.start(serve);
            Operator operator = new Operator(gangway);
            try {
                assertThat(gangway.get("/tags").status()).isEqualTo(503);
                for (int round = 0; round < ROUNDS; round++) {
                    fill(round);
                    assertThat(gangway.get("/").ok()).isEqualTo("fine");
                    assertThat(gangway.client()
                                    .post("/cgi-bin/count", "x".repeat(100_000))
                                    .ok())
                            .isEqualTo("100000\n");
                }
                assertThat(operator.metric("gangway_memory_cuts_total{holder=\"reply\"}"))
                        .isPositive();
                assertThat(operator.metric("gangway_memory_cuts_total{holder=\"page\"}"))
                        .isPositive();
                assertThat(operator.metric("gangway_cache_evictions_total")).isPositive();
                assertThat(operator.shell("status")).containsPattern("memory .* cut");
            } finally {
                for (Socket socket : held) {
                    socket.close();
                }
            }
            // A run goes on when its visitor has left.
            Patience.eventually(() -> {
                gangway.children().forEach(ProcessHandle::destroy);
                assertThat(operator.metric("gangway_memory_bytes") - operator.metric("gangway_cache_bytes"))
                        .isLessThan(operator.metric("gangway_memory_limit_bytes") / 8);
            });
            assertThat(gangway.log()).doesNotContainPattern("\\bat dev\\.gangway\\.");
        }
    }

    private void fill(int round) throws IOException {
        String parameters =
                IntStream.range(0, 10_000).mapToObj(Integer::toHexString).collect(joining(";"));
        for (int i = 0; i < EACH; i++) {
            hold("http", "GET /;" + parameters);
            hold("http", Talk.head("POST /cgi-bin/count", "Content-Length: 2000000") + "x".repeat(300_000));
            hold("http", Talk.head("POST /cgi-bin/count", "Content-Length: 250000") + "x".repeat(240_000));
            hold(
                    "fastcgi",
                    FastCgiTalk.get(1, "/", "HTTP_X_PAD=" + "x".repeat(60_000)).substring(0, 59_000));
            hold(
                    "ajp",
                    AjpTalk.post("/", parameters.substring(0, 7_000), AjpTalk.SECRET)
                            .substring(0, 6_000));
            hold("gopher", ("x".repeat(4_000) + "\t").repeat(8));
        }
        hold("http", Talk.head("GET /waiting"));
        awaitReply(hold("http", Talk.head("GET /product?n=" + round)));
        awaitReply(
                switch (round % 3) {
                    case 0 -> hold("fastcgi", FastCgiTalk.get(1, "/many"));
                    case 1 -> hold("ajp", AjpTalk.get("/many", ""));
                    default -> hold("gopher", "/many\r\n");
                });
    }
}
