package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.meanwhile;
import static dev.gangway.pgi.Pages.runs;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.pgi.Pages.shell;
import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Reply;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs that wait for a process slot, and not for a worker. */
class ProcessQueueTest {
    private static final String GATED =
            "until [ -e ../go ]; do sleep 0.02; done; printf 'Content-Type: text/html\\n\\nok'";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings(
                            "cgi nonpersist steady",
                            "",
                            """
                    [porthole]
                    cgi = { processes = 1, timeout = "1m" }
                    nonpersist = { processes = 1, timeout = "1m" }
                    steady = { processes = 1, timeout = "8s" }
                    """)
                    .replace("http = 0", "http = 0\nadmin = 0"))
            .with("portholes/cgi.cgi", "#!/bin/sh\n" + GATED)
            .with("portholes/nonpersist", shell("nonpersist", "block\n" + GATED))
            .with(
                    "portholes/steady.cgi",
                    cgi("Content-Type: text/html", "printf . >>../steady.runs; sleep 1; printf ok"));

    private static final Operator OPERATOR = new Operator(GANGWAY);

    private static List<CompletableFuture<Reply>> crowd(String key, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> meanwhile(() -> GANGWAY.get("/" + key + "?" + i)))
                .toList();
    }

    @Test
    void theyAreCountedAsWaitingAndServedInTurn() {
        var pages = Stream.of("cgi", "nonpersist")
                .flatMap(key -> crowd(key, 4).stream())
                .toList();
        for (String key : List.of("cgi", "nonpersist")) {
            eventually(() -> assertThat(OPERATOR.metric("gangway_porthole_waiting{porthole=\"" + key + "\"}"))
                    .isEqualTo(3));
        }
        GANGWAY.with("go", "");
        assertThat(pages).map(page -> page.join().ok()).containsOnly("ok");
    }

    @Test
    void thoseThatCouldNotFinishAreRefusedAndNeverStarted() {
        GANGWAY.get("/steady").ok();
        List<Integer> statuses =
                crowd("steady", 30).stream().map(page -> page.join().status()).toList();
        int refused = Collections.frequency(statuses, 503);
        assertThat(statuses).contains(200);
        assertThat(refused).isGreaterThan(15);
        assertThat(runs(GANGWAY, "steady")).isLessThanOrEqualTo(31 - refused);
        assertThat(OPERATOR.metric("gangway_porthole_breaker_open{porthole=\"steady\"}"))
                .isZero();
    }
}
