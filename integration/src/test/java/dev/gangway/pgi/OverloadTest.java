package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.LAYOUT;
import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.meanwhile;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.runs;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.pgi.Pages.shell;
import static dev.gangway.testing.Patience.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Reply;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Portholes that hang, that get more than they can do, and that nothing is known of yet. */
class OverloadTest {
    private static final String SHELL_HANGS =
            "until [ -e ../well ]; do sleep 0.05; done\nprintf 'Content-Type: text/html\\nContent-Length: 4\\n\\nwell'";
    private static final List<String> HUNG =
            List.of("wide", "normal", "nonpersist", "single", "cgi", "piped", "mute", "cached");
    private static final String HOUR = "g-view; last-checked=1h";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings(
                            "cold anywhere late private choosy",
                            String.join(" ", HUNG),
                            HUNG.stream()
                                            .map(key -> "[porthole." + key + "]\ntimeout = \"1s\"\n")
                                            .collect(joining())
                                    + """
                                    sales = "g-view; last-checked=1h"
                                    [porthole.choosy]
                                    timeout = "2s"
                                    [porthole.cold]
                                    timeout = "1m"
                                    [porthole.anywhere]
                                    workers = 1
                                    timeout = "1m"
                                    [porthole.late]
                                    workers = 1
                                    timeout = "6s"
                                    [porthole.private]
                                    timeout = "1m"
                                    sales = "g-view; last-checked=1h"
                                    """)
                    .replace("http = 0", "http = 0\nadmin = 0")
                    .replace("[porthole.piped]", "[porthole.piped]\npipes = [\"nonpersist\"]"))
            .with("portholes/layout.html", LAYOUT)
            .with("portholes/wide", shell("wide", "while block; do\n" + SHELL_HANGS + "\ndone"))
            .with("portholes/normal", shell("normal", "block\n" + SHELL_HANGS))
            .with("portholes/nonpersist", shell("nonpersist", "block\n" + SHELL_HANGS))
            .with("portholes/single", shell("single", "block\n" + SHELL_HANGS))
            .with("portholes/cgi.cgi", "#!/bin/sh\n" + SHELL_HANGS)
            .with("portholes/cached.cgi", "#!/bin/sh\n" + SHELL_HANGS)
            .with("portholes/piped.html", "text")
            .with(
                    "portholes/mute",
                    shell("single", "block\n" + SHELL_HANGS)
                            .replace("block() {", "until [ -e ../well ]; do sleep 0.05; done\nblock() {"))
            .with(
                    "portholes/choosy.cgi",
                    cgi("Content-Type: text/html", "[ \"$QUERY_STRING\" != slow ] || sleep 600; printf quick"))
            .with(
                    "portholes/cold",
                    python("wait_for('warm'); response.html('{}', request.env.get('pgi-product'))", HOUR))
            .with(
                    "portholes/anywhere",
                    python(
                            "wait_for('learn'); response.html('{}', request.env.get('pgi-product'))",
                            HOUR + "; vary=none"))
            .with(
                    "portholes/late",
                    python(
                            "wait_for('begin' if runs == 1 or request.env.get('pgi-product') else 'never'); response.html('{}', request.env.get('pgi-product'))",
                            HOUR + "; vary=none"))
            .with(
                    "portholes/private",
                    python(
                            "runs > 1 and wait_for('together'); response.header('Cache-Control', 'private').html('{}', runs)"));

    private static final Operator OPERATOR = new Operator(GANGWAY);

    private static double metric(String name, String porthole) {
        return OPERATOR.metric("gangway_porthole_" + name + "{porthole=\"" + porthole + "\"}");
    }

    private static List<CompletableFuture<Reply>> together(Stream<String> targets) {
        return targets.map(target -> meanwhile(() -> GANGWAY.get(target))).toList();
    }

    @Test
    void aHangOpensTheBreakerInEveryModeAndAProbeClosesIt() {
        AtomicInteger serial = new AtomicInteger();
        eventually(() -> {
            List<Reply> replies = together(HUNG.stream()
                            .flatMap(key -> Stream.of(key, key))
                            .map(key -> "/" + key + "?" + serial.incrementAndGet()))
                    .stream()
                    .map(CompletableFuture::join)
                    .toList();
            assertThat(replies).allMatch(reply -> reply.text().equals("[fallback]"));
            assertThat(HUNG)
                    .allMatch(key -> OPERATOR.metric(
                                    "gangway_porthole_refusals_total{porthole=\"" + key + "\",reason=\"breaker\"}")
                            > 0);
        });
        assertThat(metric("breaker_open", "wide")).isOne();
        assertThat(OPERATOR.shell("portholes")).containsPattern("wide +wide .* open ");
        assertThat(OPERATOR.stranger().get("/healthz").text()).startsWith("degraded: portholes keep timing out: ");
        GANGWAY.awaitLog("GET /cgi: porthole cgi", "its breaker is open");

        GANGWAY.with("well", "");
        HUNG.forEach(
                key -> eventually(() -> assertThat(GANGWAY.get("/" + key).ok()).isEqualTo("[well]")));
        assertThat(HUNG).allMatch(key -> metric("breaker_open", key) == 0);
        GANGWAY.awaitLog("porthole wide: it answers again");
    }

    @Test
    void anInputThatHangsDoesNotTakeTheOthersDown() {
        together(Stream.generate(() -> "/choosy?slow").limit(8)).forEach(CompletableFuture::join);
        eventually(() -> assertThat(GANGWAY.get("/choosy?slow").status()).isEqualTo(503));
        assertThat(GANGWAY.get("/choosy?other").ok()).isEqualTo("quick");
        assertThat(OPERATOR.shell("status")).contains("the breaker of choosy is open for 1 input");
    }

    @Test
    void aColdCrowdSharesItsRuns() {
        var crowd = together(Stream.generate(() -> "/cold").limit(30));
        eventually(() -> assertThat(runs(GANGWAY, "cold")).isPositive());
        GANGWAY.with("warm", "");
        assertThat(crowd).map(reply -> reply.join().ok()).containsOnly("None", "g-view");
        // Two, unless the machine is so slow that some gave up waiting and took the other workers.
        assertThat(runs(GANGWAY, "cold")).isLessThanOrEqualTo(9);
    }

    @Test
    void runsThatAreQueuedWhenTheLinesAreLearnedAskForTheProductInstead() {
        var crowd = together(IntStream.range(0, 20).mapToObj(i -> "/anywhere?" + i));
        eventually(() -> assertThat(metric("waiting", "anywhere")).isEqualTo(19));
        GANGWAY.with("learn", "");
        assertThat(crowd).map(reply -> reply.join().ok()).containsOnly("None", "g-view");
        assertThat(runs(GANGWAY, "anywhere")).isLessThanOrEqualTo(4);
    }

    /** The second run gets the worker that the first has freed, and is still at work when its page's time is up. */
    @Test
    void aRunThatBeganLateForWantOfTheLinesAsksForTheProductToo() {
        // The admin listener's first answer is slow, and must not take the pages' time.
        OPERATOR.stranger().get("/healthz");
        var pair = together(Stream.of("/late?1", "/late?2"));
        eventually(() ->
                assertThat(metric("waiting", "late") + runs(GANGWAY, "late")).isEqualTo(2));
        GANGWAY.with("begin", "");
        assertThat(pair).map(reply -> reply.join().ok()).containsExactlyInAnyOrder("None", "g-view");
    }

    @Test
    void visitorsDoNotQueueForAProductThatProvedUncacheable() {
        assertThat(GANGWAY.get("/private").ok()).isEqualTo("1");
        var three = together(Stream.generate(() -> "/private").limit(3));
        eventually(() -> assertThat(runs(GANGWAY, "private")).isEqualTo(4));
        GANGWAY.with("together", "");
        assertThat(three).map(reply -> reply.join().ok()).containsExactlyInAnyOrder("2", "3", "4");
    }
}
