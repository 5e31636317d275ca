package dev.gangway.simulation.compress;

import static dev.gangway.simulation.compress.Gzip.ACCEPTED;
import static dev.gangway.simulation.compress.Gzip.ESI;
import static dev.gangway.simulation.compress.Gzip.HOUR;
import static dev.gangway.simulation.compress.Gzip.inflated;
import static dev.gangway.simulation.compress.Gzip.inflatedSoFar;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which responses a route with {@code compress} sends in gzip, and what their headers say. */
class CompressionRulesTest {
    private static final String TEXT = Gzip.words(new Random(1), 5000);
    private static final int LENGTH = TEXT.getBytes(UTF_8).length;
    private static final String SETTINGS =
            """
            backend.app.http = "127.0.0.1:1"
            errors.502 = "/static/a.txt"
            porthole.slow.scripted = true
            route = [
              { path = "/", backend = "app", compress = true, gopher = true },
              { path = "/off", backend = "app" },
              { path = "/static", files = "static", compress = true },
              { path = "/including", page = "including", compress = true },
              { path = "/streamed", page = "streamed", stream = true, compress = true },
            ]
            """;

    @RegisterExtension
    final Simulation site = new Simulation()
            .file("static/a.txt", TEXT)
            .file("portholes/including.html", "[<pgi-include pgi-src=/page></pgi-include>]")
            .file("portholes/streamed.html", "start[<pgi-include pgi-name=slow></pgi-include>]end")
            .start(SETTINGS);

    private final Source<BackendCall> page =
            site.origin("/page").answers(TEXT, HOUR, "ETag: \"1\"", "Accept-Ranges: bytes", "Vary: Accept-Language");

    private long deflated() {
        return site.metric("compression.deflated.bytes");
    }

    private static void assertPlain(Reply reply, String vary) {
        assertThat(reply.ok()).isEqualTo(TEXT);
        assertThat(reply.header("Content-Encoding")).isNotEqualTo("gzip");
        assertThat(reply.header("Vary")).isEqualTo(vary);
    }

    @Test
    void aCachedResponseIsFetchedOnceAndDeflatedOnceForBothKindsOfClient() {
        for (int i = 0; i < 3; i++) {
            Reply reply = site.get("/page", ACCEPTED);
            assertThat(inflated(reply)).isEqualTo(TEXT);
            assertThat(reply.length()).isEqualTo(reply.bytesSoFar().length).isLessThan(LENGTH / 2);
            assertThat(reply.headers("Vary")).containsExactly("Accept-Language, Accept-Encoding");
            assertThat(reply.header("ETag")).isEqualTo("W/\"1\"");
            assertThat(reply.headers("Accept-Ranges")).containsExactly("none");

            Reply plain = site.get("/page");
            assertPlain(plain, "Accept-Language, Accept-Encoding");
            assertThat(plain.header("ETag")).isEqualTo("\"1\"");
        }
        assertThat(page.count()).isOne();
        assertThat(deflated()).isEqualTo(LENGTH);
        assertThat(site.metric("compression.plain.bytes")).isEqualTo(3L * LENGTH);
        assertThat(site.metric("compression.kept.bytes")).isGreaterThan(site.metric("compression.gzip.bytes") / 3);
    }

    @Test
    void aPurgeLeavesNoOldTextBehindEvenUnderTheSameTag() {
        site.get("/page", ACCEPTED);
        page.answers(TEXT.replace('a', 'o'), HOUR, "ETag: \"1\"");
        site.purge(new Purge.All());
        assertThat(inflated(site.get("/page", ACCEPTED))).isEqualTo(TEXT.replace('a', 'o'));
    }

    @Test
    void anUncachedResponseIsCompressedAndNotKept() {
        page.answers(404, TEXT, "Cache-Control: private");
        Reply reply = site.get("/page", ACCEPTED);
        assertThat(reply.status() + inflated(reply)).isEqualTo(404 + TEXT);
        assertThat(site.metric("compression.kept.bytes")).isZero();
    }

    @Test
    void aRouteWithoutTheKeyIsLeftAlone() {
        site.origin("/off").answers(TEXT, HOUR);
        assertPlain(site.get("/off", ACCEPTED), "");
    }

    @Test
    void anEditOfTheKeyAppliesAtOnceAndKeepsTheCache() {
        site.get("/page", ACCEPTED);
        site.edit(SETTINGS.replace("compress = true", "compress = false"));
        assertPlain(site.get("/page", ACCEPTED), "Accept-Language");
        assertThat(page.count()).isOne();
    }

    @Test
    void aClientMayRefuse() {
        assertPlain(site.get("/page", "Accept-Encoding: gzip;q=0, br"), "Accept-Language, Accept-Encoding");
        assertPlain(site.get("/page", ACCEPTED, "Cache-Control: no-transform"), "Accept-Language, Accept-Encoding");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Cache-Control: max-age=60, No-Transform",
                "Content-Encoding: br",
                "Content-Type: image/png",
                "Content-Digest: sha-256=:AA==:",
                "X-Accel-Redirect: /elsewhere"
            })
    void aResponseWithThisHeaderIsLeftAlone(String header) {
        page.answers(TEXT, header);
        assertPlain(site.get("/page", ACCEPTED), "");
    }

    @Test
    void aShortBodyStaysPlain() {
        page.answers("short");
        assertThat(site.get("/page", ACCEPTED).ok()).isEqualTo("short");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/page", "/static/a.txt", "/including"})
    void eachFormIsValidatedByItsOwnTag(String path) {
        for (String accepted : new String[] {ACCEPTED, "Accept-Encoding: identity"}) {
            Reply first = site.get(path, accepted);
            Reply again = site.get(path, accepted, "If-None-Match: " + first.header("ETag"));
            assertThat(again.status()).isEqualTo(304);
            assertThat(again.header("ETag")).isEqualTo(first.header("ETag"));
            assertThat(again.header("Vary")).isEqualTo(first.header("Vary"));
            assertThat(again.header("Content-Encoding")).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"/page", "/static/a.txt", "/including"})
    void headHasTheLengthAndTheTagOfGet(String path) {
        Reply get = site.get(path, ACCEPTED);
        Reply head = site.visitor().send("HEAD", path, "", ACCEPTED);
        assertThat(head.length()).isEqualTo(get.length());
        assertThat(head.header("Content-Encoding") + head.header("ETag")).isEqualTo("gzip" + get.header("ETag"));
    }

    @Test
    void headOfAnUncachedResponseClaimsNoLength() {
        page.answers(TEXT);
        site.get("/page");
        Reply head = site.visitor().send("HEAD", "/page", "", ACCEPTED);
        assertThat(head.header("Content-Encoding") + head.length()).isEqualTo("gzip-1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/page", "/static/a.txt"})
    void aRangeIsOfPlainBytesAndNeverContinuesGzip(String path) {
        String gzipTag = site.get(path, ACCEPTED).header("ETag");

        Reply part = site.get(path, ACCEPTED, "Range: bytes=0-");
        assertThat(part.statusAndText()).isEqualTo("206 " + TEXT);
        assertThat(part.header("Vary")).contains("Accept-Encoding");

        Reply resumed = site.get(path, ACCEPTED, "Range: bytes=100-", "If-Range: " + gzipTag);
        assertThat(resumed.status() + inflated(resumed)).isEqualTo(200 + TEXT);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 40})
    void aFileIsDeflatedOnceUntilItChanges(int times) {
        site.file("static/b.css", TEXT.repeat(times));
        site.get("/static/b.css", ACCEPTED);
        assertThat(inflated(site.get("/static/b.css", ACCEPTED))).isEqualTo(TEXT.repeat(times));
        assertThat(deflated()).isEqualTo((long) LENGTH * times);

        site.file("static/b.css", TEXT.replace('a', 'o').repeat(times));
        assertThat(inflated(site.get("/static/b.css", ACCEPTED)))
                .isEqualTo(TEXT.replace('a', 'o').repeat(times));
    }

    @Test
    void aFileThatChangesUnderItsTagIsDeflatedAgain() {
        page.answers(TEXT, "Cache-Control: no-store", "ETag: \"1\"", "Accept-Ranges: bytes");
        site.get("/page", ACCEPTED);
        page.answers(TEXT.replace('a', 'o'), "Cache-Control: no-store", "ETag: \"1\"", "Accept-Ranges: bytes");
        assertThat(inflated(site.get("/page", ACCEPTED))).isEqualTo(TEXT.replace('a', 'o'));
    }

    @Test
    void aHugeFileIsCompressedAsAStream() {
        site.file("static/huge.txt", TEXT.repeat(850));
        Reply reply = site.get("/static/huge.txt", ACCEPTED);
        assertThat(inflated(reply).equals(TEXT.repeat(850))).isTrue();
        assertThat(reply.length()).isEqualTo(-1);
        assertThat(site.metric("compression.kept.bytes")).isZero();
    }

    @Test
    void eachEventCanBeReadAsSoonAsItIsSent() {
        page.does(call -> call.begin(200, "Content-Type: text/event-stream"));
        Reply reply = site.get("/page", ACCEPTED);
        assertThat(reply.header("X-Accel-Buffering")).isEqualTo("no");
        StringBuilder sent = new StringBuilder();
        Random random = new Random(3);
        for (int length : new int[] {1, 30, 30, 9000, 1, 50_000, 30, 3000}) {
            String event = "data: " + Gzip.words(random, length) + "\n\n";
            page.last().send(event);
            assertThat(inflatedSoFar(reply)).isEqualTo(sent.append(event).toString());
        }
        page.last().end();
        assertThat(inflated(reply)).isEqualTo(sent.toString());
    }

    private Reply slowPage(String... headers) {
        page.does(call -> call.begin(200, headers));
        Reply reply = site.get("/page", ACCEPTED);
        site.pass(Duration.ofSeconds(1));
        return reply;
    }

    @Test
    void aPageThatComesALineAtATimeIsLittleLargerThanOneThatComesWhole() {
        Reply reply = slowPage("Cache-Control: private");
        StringBuilder sent = new StringBuilder();
        for (int row = 0; row < 600; row++) {
            String line = "<tr><td class=n>" + row + "</td><td>row</td></tr>\n";
            sent.append(line);
            page.last().send(line);
            site.pass(Duration.ofMillis(1));
        }
        page.last().end();
        assertThat(inflated(reply)).isEqualTo(sent.toString());

        page.answers(sent.toString(), "Cache-Control: private");
        assertThat(reply.bytesSoFar().length)
                .isLessThan((int) (1.3 * site.get("/page", ACCEPTED).bytesSoFar().length));
    }

    @ParameterizedTest
    @CsvSource({"Cache-Control: private, 50", "X-Accel-Buffering: no, 0"})
    void aLineIsHeldBackForAMomentAtMost(String header, int millis) {
        Reply reply = slowPage(header);
        StringBuilder sent = new StringBuilder();
        for (String text : new String[] {"first", "second", TEXT.repeat(9), "last"}) {
            page.last().send(text);
            site.pass(Duration.ofMillis(millis));
            assertThat(inflatedSoFar(reply)).isEqualTo(sent.append(text).toString());
        }
        page.last().send("cut");
        page.last().fail();
        assertThat(reply.isCut()).isTrue();
    }

    @Test
    void aStreamThatBreaksOffIsCutAndOneThatIsLeftIsClosed() {
        page.does(call -> call.begin(200, "Content-Type: text/event-stream"));
        Reply broken = site.get("/page", ACCEPTED);
        page.last().send(TEXT);
        page.last().fail();
        assertThat(broken.isCut()).isTrue();

        site.get("/page", ACCEPTED).leave();
        assertThat(page.last().isAbandoned()).isTrue();
    }

    @Test
    void theStartOfAStreamedPageCanBeReadBeforeItsSlowFragmentHasCome() {
        Reply reply = site.get("/streamed", ACCEPTED);
        assertThat(inflatedSoFar(reply)).isEqualTo("start[");
        site.porthole("slow").last().answer(TEXT);
        assertThat(inflated(reply)).isEqualTo("start[" + TEXT + "]end");
    }

    @Test
    void includesAndGopherGetPlainBytes() {
        site.origin("/off/esi").answers("[<esi:include src=\"/page\"/><esi:include src=\"/static/a.txt\"/>]", ESI);
        assertThat(site.get("/off/esi", ACCEPTED).ok()).isEqualTo("[" + TEXT + TEXT + "]");
        assertThat(inflated(site.get("/including", ACCEPTED))).isEqualTo("[" + TEXT + "]");
        assertPlain(site.visitor().with("REQUEST_SCHEME", "gopher").get("/page", ACCEPTED), "Accept-Language");
    }

    @Test
    void anErrorPageFollowsTheRouteThatFailed() {
        page.does(BackendCall::fail);
        site.origin("/off").does(BackendCall::fail);
        Reply reply = site.get("/page", ACCEPTED);
        assertThat(reply.status() + inflated(reply)).isEqualTo(502 + TEXT);
        assertThat(site.get("/off", ACCEPTED).statusAndText()).isEqualTo("502 " + TEXT);
    }
}
