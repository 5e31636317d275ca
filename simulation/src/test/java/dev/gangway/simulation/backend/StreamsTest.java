package dev.gangway.simulation.backend;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Call;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Responses that go on, and the room that they leave for new requests. */
class StreamsTest {
    private static final String SETTINGS =
            """
            route = [{ path = "/", backend = "app" }]
            [backend.app]
            http = "127.0.0.1:1"
            """;
    private static final String NARROW = SETTINGS + "connections = 1\nstreams = 2\n";

    @RegisterExtension
    final Simulation site = new Simulation();

    private final Source<BackendCall> events =
            site.origin("/events").does(call -> call.begin(200, "Content-Type: text/event-stream"));
    private final Source<BackendCall> download =
            site.origin("/download").does(call -> call.begin(200, "Content-Type: application/zip"));
    private final Source<BackendCall> page = site.origin("/").answers("page");

    private List<Reply> open(int count, String path) {
        return IntStream.range(0, count).mapToObj(i -> site.get(path + "?" + i)).toList();
    }

    @Test
    void fiveHundredEventStreamsLeaveRoomForPages() {
        site.start(SETTINGS);
        List<Reply> streams = open(500, "/events");
        assertThat(site.get("/").ok()).isEqualTo("page");
        assertThat(site.metric("backend.streams")).isEqualTo(500);
        assertThat(site.metric("backend.connections")).isEqualTo(501);
        assertThat(site.trouble()).isEmpty();

        streams.forEach(Reply::leave);
        assertThat(site.metric("backend.streams")).isZero();
        assertThat(site.metric("backend.connections")).isOne();
    }

    @Test
    void anyOtherBodyBecomesAStreamAfterATenthOfASecond() {
        site.start(NARROW).get("/download");
        Reply next = site.get("/");
        site.pass(ofMillis(99));
        assertThat(next.isWaiting()).isTrue();
        site.pass(ofMillis(1));
        assertThat(next.ok()).isEqualTo("page");
    }

    @Test
    void anEventStreamBeyondTheLimitIsRefusedAndPagesAreStillServed() {
        site.start(NARROW);
        List<Reply> streams = open(3, "/events");
        assertThat(streams).map(Reply::status).containsExactly(200, 200, 503);
        assertThat(events.last().isAbandoned()).isTrue();
        site.assertLogged("backend app", "raise its streams");
        assertThat(site.trouble()).contains("no room for more streams");
        assertThat(site.metric("backend.up")).isOne();
        assertThat(site.get("/").ok()).isEqualTo("page");
    }

    @Test
    void aDownloadBeyondTheLimitKeepsItsConnectionUntilThereIsRoom() {
        site.start(NARROW);
        List<Reply> streams = open(2, "/events");
        site.get("/download");
        Reply next = site.get("/");
        site.pass(ofMillis(500));
        assertThat(next.isWaiting()).isTrue();
        streams.get(0).leave();
        site.pass(ofMillis(100));
        assertThat(next.ok()).isEqualTo("page");
        assertThat(download.last().isAbandoned()).isFalse();
    }

    @Test
    void streamsThatEndLeaveNoMoreConnectionsThanTheLimit() {
        site.start(NARROW);
        open(2, "/events");
        events.calls().forEach(Call::end);
        assertThat(site.network().openConnections()).isOne();
        page.holds();
        open(2, "/");
        assertThat(page.count()).isOne();
        assertThat(page.last().placeOnConnection()).isEqualTo(2);
    }
}
