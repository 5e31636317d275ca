package dev.gangway.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Redis;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A daemon that can start neither a process nor a thread, from before its first request. Its own limit on processes is
 * lowered to 1, so nothing else on the machine is touched. That limit does not bind root, who therefore runs it as nobody.
 */
class FullProcessTableTest {
    private static final boolean ROOT = System.getProperty("user.name").equals("root");
    private static final List<String> AS_ITS_USER =
            ROOT ? List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups") : List.of();

    private final Gangway gangway = new Gangway(
                    """
                    listen = { http = 0, admin = 0 }
                    limits = { processes = 4 }
                    route = [
                      { path = "/bin", cgi = "bin" },
                      { path = "/files", files = "bin" },
                      { path = "/portlet", page = "portlet" },
                      { path = "/worker", page = "worker" },
                    ]
                    """)
            .with("bin/job", "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'; sleep 600 & printf $!")
            .with(
                    "portholes/worker",
                    "#!/usr/bin/env python3\nfrom porthole import serve\nserve(lambda _, response: response.html('worker'))");

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void itRefusesProgramsServesTheRestRecoversAndStops(boolean withRedis) {
        try (Redis redis = withRedis ? new Redis().start() : null;
                gangway) {
            if (redis != null) {
                gangway.with(
                        "gangway.toml",
                        gangway.site().read("gangway.toml") + "store = { redis = \"" + redis.url() + "\" }");
            }
            start();
            Operator operator = new Operator(gangway);
            String usual = prlimit("--nproc", "--output=SOFT", "--noheadings").strip();

            prlimit("--nproc=1:");
            for (int i = 0; i < 10; i++) {
                assertThat(gangway.get("/bin/job").status()).isEqualTo(503);
                assertThat(gangway.get("/worker").status()).isEqualTo(503);
                assertThat(gangway.get("/files/job").ok()).startsWith("#!");
                Client visitor = gangway.client();
                assertThat(visitor.post("/portlet", "").ok()).isEqualTo("[]");
                assertThat(visitor.get("/portlet").ok()).isEqualTo("[g-seen]");
            }
            gangway.awaitLog("bin/job: cannot start: out of processes");
            gangway.site().write("deploy/late.jar", new Jar().asBundle("late").bytes());
            gangway.awaitLog("deploy/late.jar is refused", "for want of a thread");
            assertThat(Run.gangway("status", gangway.site().path()).succeeds().out())
                    .contains("0 of 4 running");
            CompletableFuture<Reply> firstProbe = CompletableFuture.supplyAsync(
                    () -> operator.stranger().get("/healthz"), task -> new Thread(task).start());
            gangway.awaitLog("the admin listener waits");

            prlimit("--nproc=" + usual + ":");
            String job = gangway.get("/bin/job").ok();
            assertThat(firstProbe.join().status()).isEqualTo(200);
            Patience.eventually(() -> assertThat(gangway.get("/worker").text()).isEqualTo("worker"));

            prlimit("--nproc=1:");
            Patience.eventually(() -> {
                assertThat(gangway.get("/bin/job").status()).isEqualTo(503);
                assertThat(operator.stranger().get("/healthz").text()).contains("degraded", "out of processes");
            });
            assertThat(gangway.server().stop()).isZero();
            assertThat(ProcessHandle.of(Long.parseLong(job))
                            .flatMap(process -> process.info().command()))
                    .isEmpty();
            assertThat(gangway.log()).doesNotContain("OutOfMemoryError");
        }
    }

    private void start() {
        Folder site = gangway.site();
        site.write(
                "deploy/portlet.jar",
                Jar.portlet(
                                "portlet",
                                "response.header(\"Preferon-Add\", \"g-seen\").text(\"\" + request.preferons());")
                        .bytes());
        ProcessBuilder serve = Server.gangwayCommand("serve", site.path());
        if (ROOT) {
            Run.of(
                            "cp",
                            "-R",
                            Checkout.DISTRIBUTION.toString(),
                            site.resolve("installed").toString())
                    .succeeds();
            Run.of("chown", "-R", "65534", site.path().toString()).succeeds();
            List<String> words = new ArrayList<>(AS_ITS_USER);
            words.addAll(List.of(site.resolve("installed/bin/gangway").toString(), "serve", "."));
            serve.command(words);
        }
        gangway.start(serve.directory(site.path().toFile()));
    }

    private String prlimit(String... arguments) {
        List<String> words = new ArrayList<>(AS_ITS_USER);
        words.addAll(List.of("prlimit", "--pid=" + gangway.server().process().pid()));
        words.addAll(List.of(arguments));
        return Run.of(new ProcessBuilder(words)).succeeds().out();
    }
}
