package dev.gangway.confined;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Server;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code cpu}, {@code memory} and {@code max-requests}, and the limit on descriptors. */
class ResourceLimitsTest {
    private static final String TEXT = "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'\n";
    private static final String LIMITS = TEXT + "echo $(ulimit -St) $(ulimit -Hv) $(ulimit -Sn)";
    private static final String WORKER =
            """
            #!/usr/bin/env python3
            import os, time
            from porthole import serve

            def porthole(request, response):
                until = time.process_time() + float(os.environ.get("WORK", 0))
                while time.process_time() < until:
                    pass
                response.html(str(os.getpid()))
            serve(porthole)
            """;

    private static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0 }
                    route = [
                      { path = "/free", cgi = "bin" },
                      { path = "/bound", cgi = "bin", cpu = "500ms", memory = "64MiB" },
                      { path = "/counted", page = "counted" },
                      { path = "/busy", page = "busy" },
                    ]
                    [porthole]
                    counted = { program = "worker", max-requests = 2, timeout = "1m" }
                    busy = { program = "worker", cpu = "2s", env = { WORK = "0.4" }, timeout = "1m" }
                    """)
            .with("worker", WORKER)
            .with("bin/limits", LIMITS)
            .with("bin/spin", "#!/bin/sh\nwhile :; do :; done")
            .with("bin/deaf", "#!/bin/sh\ntrap '' XCPU; while :; do :; done")
            .with("bin/parent", "#!/bin/sh\n./spin")
            .with("bin/hog", "#!/usr/bin/perl\nmy $size = 200e6; my $all = 'x' x $size;")
            .with("bin/mute", "#!/bin/sh\nulimit -c 0; ./hog 2>/dev/null || kill -ABRT $$")
            .with("bin/quit", "#!/bin/sh\nexit 3");

    @BeforeAll
    static void start() {
        GANGWAY.start(withFewDescriptors("serve", GANGWAY.site().path()));
    }

    @AfterAll
    static void stop() {
        GANGWAY.close();
    }

    @Test
    void programsStartWithTheirLimitsAndTheCallersDescriptors() {
        assertThat(GANGWAY.get("/free/limits").ok()).isEqualTo("unlimited unlimited 777\n");
        assertThat(GANGWAY.get("/bound/limits").ok()).isEqualTo("1 65536 777\n");
    }

    @ParameterizedTest
    @CsvSource({
        "spin, reached its cpu limit of 1s",
        "deaf, reached its cpu limit of 1s",
        "parent, reached its cpu limit of 1s",
        "hog, reached its memory limit of 64 MiB",
        "mute, under a memory limit of 64 MiB"
    })
    void theLogNamesTheLimit(String program, String line) {
        assertThat(GANGWAY.get("/bound/" + program).status()).isEqualTo(502);
        GANGWAY.awaitLog("bin/" + program, line);
    }

    @Test
    void aPlainExitIsNotBlamedOnALimit() {
        assertThat(GANGWAY.get("/bound/quit").status()).isEqualTo(502);
        GANGWAY.awaitLog("/bound/quit", "exited with status 3");
        assertThat(GANGWAY.log().lines()).noneMatch(line -> line.contains("quit") && line.contains("limit"));
    }

    @Test
    void aWorkerIsReplacedAfterItsRequests() {
        List<String> pids =
                Stream.generate(() -> GANGWAY.get("/counted").ok()).limit(6).toList();

        assertThat(pids)
                .allMatch(pid -> Collections.frequency(pids, pid) <= 2)
                .hasSizeGreaterThan(Set.copyOf(pids).size());
    }

    @Test
    void aWorkerIsReplacedBeforeItsCpuLimitFailsARequest() {
        assertThat(Stream.generate(() -> GANGWAY.get("/busy").ok()).limit(6).distinct())
                .hasSizeGreaterThan(1);
        assertThat(GANGWAY.log().lines()).noneMatch(line -> line.contains("busy"));
    }

    @Test
    void wrapTakesLimitsAndLetsOneProgramUseEverySlot() {
        try (Gangway wrap = new Gangway("")
                .with("limits", LIMITS)
                .with("meet", TEXT + "echo >>here; until [ $(wc -l <here) -ge 16 ]; do sleep 0.1; done; printf met")) {
            Path site = wrap.site().path();
            wrap.start(withFewDescriptors(
                    "wrap", "-s", "tcp:127.0.0.1:0", "--root", site, "-c16", "--cpu=30s", "--memory=1GiB"));
            String location =
                    "location / { include /etc/nginx/fastcgi_params; fastcgi_param SCRIPT_FILENAME %s$uri; fastcgi_pass %s; }";
            try (Nginx nginx = new Nginx("", location.formatted(site, wrap.address("fastcgi")))) {
                assertThat(nginx.get("/limits").ok()).isEqualTo("30 1048576 777\n");
                List<CompletableFuture<Reply>> all = Stream.generate(() -> CompletableFuture.supplyAsync(
                                () -> nginx.get("/meet"), task -> new Thread(task).start()))
                        .limit(16)
                        .toList();
                assertThat(all).map(reply -> reply.join().ok()).containsOnly("met");
            }
        }
    }

    private static ProcessBuilder withFewDescriptors(Object... arguments) {
        ProcessBuilder command = Server.gangwayCommand(arguments);
        return command.command(Stream.concat(Stream.of("prlimit", "--nofile=777:"), command.command().stream())
                .toList());
    }
}
