package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.LAYOUT;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Behind FastCGI, the loop of a request waits for its worker's stdout. There are two loops here, which share each worker. */
class WorkerPipesTest {
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings(
                            "",
                            "sized talker flooder raw",
                            """
                            [porthole.sized]
                            workers = 2
                            timeout = "1m"
                            [porthole.talker]
                            workers = 1
                            timeout = "1m"
                            [porthole.flooder]
                            workers = 1
                            timeout = "1m"
                            max-requests = 50
                            [porthole.raw]
                            workers = 1
                            timeout = "1m"
                            """)
                    .replace("http = 0", "http = 0\nfastcgi = 0"))
            .with("portholes/layout.html", LAYOUT)
            .with("portholes/sized", python("n = request.query['n']\nresponse.html((n + ' ') * int(n))"))
            .with(
                    "portholes/talker",
                    """
                    #!/usr/bin/perl
                    use Porthole;
                    serve sub { my $id = $_[0]->env('request-id'); warn "for $id\\n"; $_[1]->html($id) };
                    """)
            .with(
                    "portholes/flooder",
                    """
                    #!/usr/bin/perl
                    use Porthole;
                    my $flood = fork || do { open STDOUT, '>&', STDERR; exec 'cat', '/dev/zero' };
                    serve sub { $_[1]->html('heard') };
                    kill KILL => $flood;
                    """)
            .with(
                    "portholes/raw",
                    """
                    #!/bin/sh
                    printf 'PGI-Mode: wide\\n\\n'
                    while read -r line; do
                        case $line in
                            pgi-revision*) begun=yes ;;
                            query-string*) asked=$line ;;
                            ?)
                                [ "$begun" ] || continue
                                printf 'Content-Length: 10\\n\\n'
                                case $asked in
                                    *exit*) printf 123; exit 3 ;;
                                    *kill*) printf 123; kill -9 $$ ;;
                                    *close*) printf 12; exec sleep 600 >&- ;;
                                    *job*) printf 1; sleep 5 & exit 0 ;;
                                    *) printf %10s $$ ;;
                                esac ;;
                        esac
                    done
                    """);

    private static Nginx nginx;

    @BeforeAll
    static void startNginx() {
        nginx = Nginx.inFrontOf(GANGWAY);
    }

    @AfterAll
    static void stopNginx() {
        nginx.close();
    }

    @Test
    void answersOfEverySizeArriveWhole() {
        List<String> pages = atOnce(400, n -> "/sized?n=" + size(n));

        for (int n = 0; n < pages.size(); n++) {
            assertThat(pages.get(n)).isEqualTo("[" + (size(n) + " ").repeat(size(n)) + "]");
        }
    }

    /** It makes 190 requests, since a worker may log 200 lines a second. */
    @Test
    void stderrKeepsTheIdOfItsRequestWhileOthersQueue() {
        List<String> expected = atOnce(190, n -> "/talker").stream()
                .map(page -> page.substring(1, page.length() - 1))
                .map(id -> "for " + id + " [id " + id + "]")
                .toList();

        eventually(() -> assertThat(GANGWAY.log().lines().filter(line -> line.contains("talker: stderr: ")))
                .map(line -> line.substring(line.indexOf("for ")))
                .containsExactlyInAnyOrderElementsOf(expected));
    }

    @ParameterizedTest
    @CsvSource({
        "exit, exited with status 3 after 3 of its 10 bytes",
        "kill, was killed by signal 9 after 3 of its 10 bytes",
        "close, closed its stdout after 2 of its 10 bytes",
        "job, exited with status 0 after 1 of its 10 bytes"
    })
    void aWorkerThatStopsHalfwayIsNoticedAndReplaced(String how, String why) {
        String pid = provenWorker();

        assertThat(nginx.client().get("/raw?" + how).text()).isEqualTo("[fallback]");

        GANGWAY.awaitLog(why);
        assertThat(provenWorker()).isNotEqualTo(pid);
    }

    @Test
    void aWorkerThatFloodsStderrGoesOnAnswering() {
        assertThat(atOnce(50, n -> "/flooder")).containsOnly("[heard]");
    }

    @Test
    void stdoutFollowsItsReader() {
        String pid = provenWorker();
        List<String> shared = epollsThatWatch(pid, 2);
        Set<String> seen = new HashSet<>();

        eventually(() -> {
            nginx.restart();
            assertThat(provenWorker()).isEqualTo(pid);
            List<String> now = epollsThatWatch(pid, 1);
            seen.addAll(now);
            assertThat(now).hasSize(1);
            assertThat(seen).as("one for each loop").hasSize(2);
        });
        assertThat(seen).doesNotContainAnyElementsOf(shared);

        assertThat(GANGWAY.get("/raw").ok()).contains(pid);
        assertThat(epollsThatWatch(pid, 1)).hasSize(1).isEqualTo(shared);
    }

    /** Every tenth is more than a pipe holds. */
    private static int size(int n) {
        return n % 10 == 0 ? 20_000 + n : n;
    }

    /** The pid of one that has been asked twice, since only then does its stdout move. */
    private static String provenWorker() {
        Client visitor = nginx.client();
        String first = visitor.get("/raw").ok();
        assertThat(visitor.get("/raw").ok()).isEqualTo(first);
        return first.replaceAll("\\D", "");
    }

    private static List<String> epollsThatWatch(String pid, int descriptor) {
        long inode = (Long) Folder.io(() -> Files.getAttribute(Path.of("/proc", pid, "fd/" + descriptor), "unix:ino"));
        String daemon = "/proc/" + GANGWAY.server().process().pid() + "/fdinfo";
        return Run.of("grep", "-rls", "^tfd:.* ino:" + Long.toHexString(inode) + " ", daemon)
                .out()
                .lines()
                .toList();
    }

    private static List<String> atOnce(int count, IntFunction<String> target) {
        ExecutorService visitors = Executors.newFixedThreadPool(16);
        try {
            List<CompletableFuture<String>> pages = IntStream.range(0, count)
                    .mapToObj(n -> CompletableFuture.supplyAsync(
                            () -> nginx.client().get(target.apply(n)).ok(), visitors))
                    .toList();
            return pages.stream().map(CompletableFuture::join).toList();
        } finally {
            visitors.shutdownNow();
        }
    }
}
