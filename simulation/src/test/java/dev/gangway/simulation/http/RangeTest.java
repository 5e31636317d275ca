package dev.gangway.simulation.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.web.ByteRange;
import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ranges of a response that is not in the cache yet. */
class RangeTest {
    private static final String VIDEO = "0123456789";
    private static final String MINUTE = "Cache-Control: max-age=60";

    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
            backend.app.http = "127.0.0.1:1"
            route = [{ path = "/", backend = "app" }]
            limits.fragment = 1024
            """);

    private final Source<BackendCall> origin = site.origin("/");

    @Test
    void playersThatAskForEveryByteShareOneRequest() {
        List<Reply> players = IntStream.range(0, 5)
                .mapToObj(i -> site.get("/", "Range: bytes=0-"))
                .toList();
        serve(origin.last(), VIDEO, MINUTE);
        assertThat(players).map(RangeTest::part).containsOnly("206 bytes 0-9/10 " + VIDEO);
        assertThat(part(site.get("/", "Range: bytes=7-"))).isEqualTo("206 bytes 7-9/10 789");
        assertThat(origin.count()).isOne();
    }

    @Test
    void anyOtherRangeIsPassedOnAndTheWholeIsFetchedBehindIt() {
        origin.does(call -> serve(call, VIDEO, MINUTE));
        assertThat(part(site.get("/", "Range: bytes=0-1"))).isEqualTo("206 bytes 0-1/10 01");
        Reply next = site.get("/", "Range: bytes=4-5");
        assertThat(part(next)).isEqualTo("206 bytes 4-5/10 45");
        assertThat(next.header("Content-MD5")).as("a digest of the whole").isEmpty();
        assertThat(rangesAsked()).containsExactly("bytes=0-1", "");
    }

    @ParameterizedTest
    @CsvSource({"1, Cache-Control: private", "200, " + MINUTE})
    void whatCannotBeStoredIsAskedForOnceForEachRange(int repeats, String header) {
        String video = VIDEO.repeat(repeats);
        origin.does(call -> serve(call, video, header));
        String whole = "206 bytes 0-" + (video.length() - 1) + "/" + video.length() + " " + video;
        assertThat(part(site.get("/", "Range: bytes=2-3"))).isEqualTo("206 bytes 2-3/" + video.length() + " 23");
        assertThat(part(site.get("/", "Range: bytes=0-"))).isEqualTo(whole);
        assertThat(part(site.get("/", "Range: bytes=0-"))).isEqualTo(whole);
        assertThat(rangesAsked()).containsExactly("bytes=2-3", "", "bytes=0-");
    }

    @Test
    void aWholeThatProvesUnstorableIsNotFetchedBehindEveryRange() {
        origin.does(call -> serve(call, VIDEO, call.header("Range").isEmpty() ? "Cache-Control: private" : MINUTE));
        site.get("/", "Range: bytes=0-1").text();
        site.get("/", "Range: bytes=2-3").text();
        assertThat(rangesAsked()).containsExactly("bytes=0-1", "", "bytes=2-3");
    }

    @Test
    void anOriginThatAlwaysSendsAPartCausesNoLoop() {
        origin.answers(206, "01", MINUTE, "Content-Range: bytes 0-1/10");
        assertThat(part(site.get("/", "Range: bytes=0-1"))).isEqualTo("206 bytes 0-1/10 01");
        assertThat(origin.count()).isEqualTo(2);
    }

    @Test
    void aRangeOfAnotherVersionGetsTheWhole() {
        origin.does(call -> serve(call, VIDEO, MINUTE));
        assertThat(site.get("/", "Range: bytes=0-", "If-Range: \"old\"").ok()).isEqualTo(VIDEO);
        assertThat(site.get("/", "Range: bytes=5-", "If-Range: \"old\"").ok()).isEqualTo(VIDEO);
    }

    private List<String> rangesAsked() {
        return origin.calls().stream().map(call -> call.header("Range")).toList();
    }

    private static String part(Reply reply) {
        return reply.status() + " " + reply.header("Content-Range") + " " + reply.text();
    }

    private static void serve(BackendCall call, String video, String caching) {
        String type = "Content-Type: video/mp4";
        ByteRange.parse(call.header("Range"), video.length())
                .ifPresentOrElse(
                        range -> call.answer(
                                206,
                                video.substring((int) range.start(), (int) (range.start() + range.length())),
                                type,
                                caching,
                                "ETag: \"new\"",
                                "Content-Range: " + range.within(video.length())),
                        () -> call.answer(video, type, caching, "ETag: \"new\"", "Content-MD5: whole"));
    }
}
