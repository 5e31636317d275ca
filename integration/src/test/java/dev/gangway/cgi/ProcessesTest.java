package dev.gangway.cgi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.io.IOException;
import java.net.Socket;
import org.junit.jupiter.api.Test;

/** The limit on programs, and what becomes of them when the daemon ends. */
class ProcessesTest {
    @Test
    void overloadIsRefusedAndNoProgramOutlivesTheDaemon() throws IOException {
        String settings =
                """
                listen = { http = 0 }
                limits = { processes = 1, queue = 1 }
                route = [
                  { path = "/", cgi = "bin", timeout = "10m" },
                  { path = "/hasty", cgi = "bin", timeout = "100ms" },
                ]
                """;
        try (Gangway gangway = new Gangway(settings)
                .with("bin/hang", "#!/bin/sh\nsleep 600 & echo $! >hang.pid; wait")
                .with("bin/job", Scripts.TEXT + "sleep 600 & echo $! >job.pid")
                .start()) {
            Socket running = Scripts.ask(gangway.client(), "/hang");
            long left = Scripts.pid(gangway.site(), "bin/hang.pid");

            Reply late = gangway.get("/hasty/job");
            assertThat(late.status()).isEqualTo(503);
            assertThat(late.header("Retry-After")).isNotEmpty();
            gangway.awaitLog("bin/job: no process slot was free for 100ms");

            try (running;
                    Socket one = Scripts.ask(gangway.client(), "/hang");
                    Socket other = Scripts.ask(gangway.client(), "/hang")) {
                gangway.awaitLog("503: bin/hang: every process slot is taken and the queue is full");
                gangway.server().kill();
            }
            assertThat(Scripts.isRunning(left)).isTrue();
            gangway.start();
            Scripts.awaitEnd(left);

            gangway.get("/job").ok();
            long job = Scripts.pid(gangway.site(), "bin/job.pid");
            assertThat(gangway.server().stop()).isZero();
            assertThat(Scripts.isRunning(job)).isFalse();
        }
    }
}
