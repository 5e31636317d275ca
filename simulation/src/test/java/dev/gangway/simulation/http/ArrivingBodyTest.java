package dev.gangway.simulation.http;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.store.Purge;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A response that may be kept, and whose body is slow to arrive or finds no room. */
class ArrivingBodyTest {
    private static final String HOUR = "Cache-Control: max-age=3600";
    private static final String PIECE = "0123456789".repeat(10_000);

    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
                    limits.fragment = "1MiB"
                    backend.app = { http = "127.0.0.1:1", timeout = "5s" }
                    porthole.download = { backend = "app", url = "/" }
                    route = [{ path = "/", backend = "app" }, { path = "/porthole", page = "download" }]
                    """);

    private final Source<BackendCall> origin = site.origin("/");

    @ParameterizedTest
    @ValueSource(strings = {"Content-Length: 6", "X-Chunked: yes"})
    void allWhoWaitGetItAsItArrivesFromOneRequest(String framing) {
        Reply first = site.get("/");
        Reply second = site.get("/");
        BackendCall call = begin("a", HOUR, framing);
        site.pass(ofMillis(200));
        call.send("b");
        site.pass(ofMillis(50));
        assertThat(List.of(first, second)).map(Reply::textSoFar).containsOnly("ab");
        call.send("cd");
        Reply late = site.get("/");
        assertThat(List.of(first, second, late)).map(Reply::textSoFar).containsOnly("abcd");
        assertThat(late.header("Cache-Status")).endsWith("collapsed");
        call.send("ef");
        call.end();
        assertThat(List.of(first, second, late)).map(Reply::ok).containsOnly("abcdef");
        Reply hit = site.get("/");
        assertThat(hit.ok() + " " + hit.header("Cache-Status")).startsWith("abcdef gangway; hit");
        assertThat(origin.count()).isOne();
    }

    @Test
    void itIsKeptEvenIfEveryVisitorLeaves() {
        Reply first = site.get("/");
        BackendCall call = begin("ab", HOUR);
        first.leave();
        call.send("cd");
        call.end();
        assertThat(site.get("/").ok()).isEqualTo("abcd");
    }

    @Test
    void oneThatBreaksOffIsCutForAllAndIsNotKept() {
        List<Reply> crowd = List.of(site.get("/"), site.get("/"));
        begin("ab", HOUR).fail();
        assertThat(crowd).allMatch(Reply::isCut);
        origin.answers("whole", HOUR);
        assertThat(site.get("/").ok()).isEqualTo("whole");
    }

    @Test
    void nothingIsSentWhileAStaleResponseCouldStillStandIn() {
        origin.answers("old", "Cache-Control: max-age=1, stale-if-error=60");
        site.get("/").ok();
        origin.holds();
        site.pass(ofSeconds(1));
        List<Reply> crowd = List.of(site.get("/"), site.get("/"));
        BackendCall call = begin("ne", HOUR);
        assertThat(crowd).noneMatch(Reply::hasHead);
        origin.answers(500, "broken");
        call.fail();
        assertThat(crowd).map(Reply::ok).containsOnly("old");
    }

    @Test
    void aTemplateAnIncludeAndARangeWaitForTheWhole() {
        Reply direct = site.get("/");
        BackendCall part = begin("ab", HOUR);
        site.origin("/page").holds();
        Reply page = site.get("/page");
        BackendCall template = site.origin("/page").last();
        template.begin(200, HOUR, "Surrogate-Control: content=\"ESI/1.0\"");
        template.send("[<esi:include ");
        site.pass(ofSeconds(1));
        template.send("src='/'/>]");
        template.end();
        assertThat(page.hasHead()).isFalse();
        part.send("cd");
        part.end();
        assertThat(direct.ok() + page.ok()).isEqualTo("abcd[abcd]");
        assertThat(origin.count()).isOne();

        Reply range = site.get("/?other", "Range: bytes=1-2");
        BackendCall whole = begin("ab", HOUR);
        whole.send("cd");
        whole.end();
        assertThat(range.statusAndText()).isEqualTo("206 bc");
    }

    @Test
    void nobodyJoinsAnotherVariantOrOneThatIsPrivatePurgedOrStale() {
        site.get("/?variant", "Accept-Language: fr");
        begin("fr", HOUR, "Vary: Accept-Language");
        assertThat(site.get("/?variant", "Accept-Language: de").hasHead()).isFalse();

        site.get("/?private", "Cookie: user=ann");
        begin("ann", HOUR);
        assertThat(site.get("/?private").hasHead()).isFalse();

        site.get("/?purged");
        BackendCall purged = begin("old", HOUR, "xkey: t");
        site.purge(new Purge.Tag("t", false));
        Reply afterPurge = site.get("/?purged");
        purged.end();
        origin.last().answer("new");
        assertThat(afterPurge.ok()).isEqualTo("new");

        site.get("/?stale");
        begin("old", "Cache-Control: max-age=1");
        site.pass(ofSeconds(1));
        assertThat(site.get("/?stale").hasHead()).isFalse();
    }

    @Test
    void oneThatOutlastsTheTimeoutReachesItsReadersAndEndsWithTheLastOfThem() {
        List<Reply> crowd = List.of(site.get("/"), site.get("/"));
        BackendCall call = begin("a", HOUR);
        for (int i = 0; i < 3; i++) {
            site.pass(ofSeconds(3));
            call.send("b");
        }
        assertThat(crowd).map(Reply::textSoFar).containsOnly("abbb");
        crowd.get(0).leave();
        assertThat(call.isAbandoned()).isFalse();
        crowd.get(1).leave();
        assertThat(call.isAbandoned()).isTrue();
    }

    @Test
    void aSlowReaderHoldsUpNobodyAndGetsEveryByte() {
        Reply slow = site.visitor().slow().get("/");
        Reply quick = site.get("/");
        BackendCall call = begin(PIECE, HOUR);
        call.send(PIECE.repeat(4));
        call.end();
        assertThat(quick.ok()).isEqualTo(PIECE.repeat(5));
        for (int i = 0; i < 100 && slow.isWaiting(); i++) {
            slow.readPiece();
        }
        assertThat(slow.ok()).isEqualTo(PIECE.repeat(5));
    }

    @Test
    void aReaderWhoStallsInABodyThatIsTooLargeCostsBoundedMemoryAndIsCut() {
        long before = MemoryBudget.HEAP.used();
        Reply stalled = site.visitor().slow().get("/");
        Reply quick = site.get("/");
        BackendCall call = begin(PIECE, HOUR);
        for (int i = 1; i < 40; i++) {
            call.send(PIECE);
        }
        call.end();
        assertThat(MemoryBudget.HEAP.used() - before).isLessThan(1_500_000);
        site.pass(ofSeconds(6));
        assertThat(quick.ok()).isEqualTo(PIECE.repeat(40));
        stalled.readPiece();
        assertThat(stalled.isCut()).isTrue();
        assertThat(site.get("/").hasHead()).as("it was kept").isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "/, Content-Length: 300000",
        "/, X-Chunked: yes",
        "/porthole, Content-Length: 300000",
        "/porthole, X-Chunked: yes"
    })
    void whatThereIsNoRoomToKeepPassesThroughAndIsKeptOnceThereIs(String path, String framing) {
        origin.does(call -> {
            call.begin(200, HOUR, framing, "Content-Type: application/zip");
            call.send(PIECE.repeat(3));
            call.end();
        });
        site.origin("/small").answers("#", HOUR);
        try (MemoryAccount others = MemoryBudget.HEAP.openUncut()) {
            others.charge(MemoryBudget.HEAP.limit() / 2);
            assertThat(site.texts(2, path)).containsOnly(PIECE.repeat(3));
            assertThat(site.texts(2, "/small")).containsOnly("1");
        }
        assertThat(origin.count()).isEqualTo(2);
        assertThat(site.texts(2, path)).containsOnly(PIECE.repeat(3));
        assertThat(origin.count()).isEqualTo(3);
    }

    /** Begins the answer to the origin's last call, and lets the moment pass for which Gangway waits for the end of any body. */
    private BackendCall begin(String opening, String... headers) {
        BackendCall call = origin.last();
        call.begin(200, headers);
        call.send(opening);
        site.pass(ofMillis(50));
        return call;
    }
}
