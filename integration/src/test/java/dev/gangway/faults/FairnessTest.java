package dev.gangway.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Crawlers on slow programs, with default limits. The slow programs never end, so whoever waited for them would fail. */
class FairnessTest {
    private static final String SLOW = "#!/bin/sh\n[ -e ../over -o -e ../../over ] || exec sleep 600";
    private static final String QUICK = "#!/bin/sh\nprintf 'Content-Type: text/html\\n\\nquick'";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, admin = 0, gopher = 0, fastcgi = 0 }
                    gopher = { root = "hole" }
                    cgi = { timeout = "10m", roots = ["named"] }
                    porthole = { stuck = { timeout = "10m" }, worker = { timeout = "1m" }, many = { timeout = "1m", workers = 30 } }
                    route = [
                      { path = "/crawled", cgi = "crawled" },
                      { path = "/other", cgi = "other" },
                      { path = "/two", cgi = "crawled", processes = 2 },
                      { path = "/stuck", page = "stuck" },
                      { path = "/worker", page = "worker" },
                      { path = "/many", page = "many" },
                    ]
                    """)
            .with("crawled/slow", SLOW)
            .with("crawled/quick", QUICK)
            .with("other/quick", QUICK)
            .with("named/quick", QUICK)
            .with("hole/cgi-bin/slow", SLOW)
            .with("hole/cgi-bin/quick", QUICK)
            .with("portholes/stuck.cgi", SLOW)
            .with(
                    "portholes/many",
                    "#!/usr/bin/env python3\nfrom porthole import serve\nserve(lambda _, response: response.html('many'))")
            .with(
                    "portholes/worker",
                    "#!/usr/bin/env python3\nimport os\nfrom porthole import serve\nserve(lambda _, response: response.html(str(os.getpid())))");

    private final Operator operator = new Operator(GANGWAY);
    private final List<Socket> crawlers = new ArrayList<>();

    @AfterEach
    void leave() throws IOException {
        GANGWAY.with("over", "");
        for (Socket crawler : crawlers) {
            crawler.setSoLinger(true, 0);
            crawler.close();
        }
        Patience.eventually(() -> {
            GANGWAY.children().forEach(ProcessHandle::destroy);
            assertThat(metric("running") + metric("waiting")).isZero();
        });
        Files.delete(GANGWAY.site().resolve("over"));
    }

    @Test
    void threeCrawlersThatOverfillTheQueueHoldUpNobodyElse() throws IOException {
        String worker = GANGWAY.get("/worker").ok();
        crawl("http", "GET /crawled/slow HTTP/1.1\r\nHost: test\r\n\r\n", 1_300);
        Patience.eventually(
                () -> assertThat(metric("refused_total{reason=\"queue\"}")).isEqualTo(1_300 - 208 - 1_024));
        assertThat(metric("owner_running{owner=\"route /crawled\"}")).isEqualTo(208);
        assertThat(GANGWAY.get("/crawled/quick").ok()).isEqualTo("quick");

        crawl("http", "GET /stuck HTTP/1.1\r\nHost: test\r\n\r\n", 60);
        crawl("gopher", "/cgi-bin/slow\r\n", 60);
        Patience.eventually(
                () -> assertThat(metric("running") + metric("waiting") + metric("refused_total{reason=\"queue\"}"))
                        .isEqualTo(1 + 1_300 + 60 + 60));

        assertThat(GANGWAY.get("/other/quick").ok()).isEqualTo("quick");
        assertThat(GANGWAY.get("/worker").ok()).as("the same idle worker").isEqualTo(worker);
        try (Socket gopher = send("gopher", "/cgi-bin/quick\r\n")) {
            assertThat(new String(gopher.getInputStream().readAllBytes(), UTF_8))
                    .contains("quick");
        }
        String named =
                "location / { include /etc/nginx/fastcgi_params; fastcgi_param SCRIPT_FILENAME %s; fastcgi_pass %s; }";
        try (Nginx nginx =
                new Nginx("", named.formatted(GANGWAY.site().resolve("named/quick"), GANGWAY.address("fastcgi")))) {
            assertThat(nginx.get("/named").ok()).isEqualTo("quick");
        }
        // It may not start all its workers, so the few that it has must answer everyone.
        crawl("http", "GET /many HTTP/1.1\r\nHost: test\r\n\r\n", 30);
        for (Socket visitor : crawlers.subList(crawlers.size() - 30, crawlers.size())) {
            assertThat(Reply.read(visitor.getInputStream(), false).ok()).isEqualTo("many");
        }
        assertThat(operator.stranger().get("/healthz").text())
                .startsWith("degraded")
                .contains("route /crawled");
        assertThat(Run.gangway("status", GANGWAY.site().path()).succeeds().out())
                .contains("refused", "route /crawled has 208 running");
    }

    @Test
    void processesBoundsARoute() throws IOException {
        crawl("http", "GET /two/slow HTTP/1.1\r\nHost: test\r\n\r\n", 5);

        Patience.eventually(() -> assertThat(operator.stranger().get("/healthz").text())
                .contains("route /two has 2 running and 3 waiting"));
    }

    private double metric(String name) {
        return operator.metric("gangway_processes_" + name);
    }

    private void crawl(String listener, String request, int times) throws IOException {
        for (int i = 0; i < times; i++) {
            crawlers.add(send(listener, request));
        }
    }

    private static Socket send(String listener, String request) throws IOException {
        Socket socket = new Client(GANGWAY.port(listener)).connect();
        socket.getOutputStream().write(request.getBytes(UTF_8));
        return socket;
    }
}
