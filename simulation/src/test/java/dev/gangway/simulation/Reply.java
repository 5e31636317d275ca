package dev.gangway.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestNotes;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Status;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** What a visitor has received for one request so far. Asking for a part that has not arrived fails the test. */
public final class Reply {
    private final ByteArrayOutputStream received = new ByteArrayOutputStream();
    private final Scheduler scheduler;
    private final Request request;
    private final boolean slow;
    private CompletableFuture<Void> appetite = Futures.done();
    private Response response;
    private boolean complete;
    private boolean cut;

    Reply(Scheduler scheduler, Request request, boolean slow) {
        this.scheduler = scheduler;
        this.request = request;
        this.slow = slow;
    }

    /** Does what a listener does: passes the request to the router, reads the response, and ends the request. */
    void start(Router router, Consumer<Response> onHead) {
        Loop loop = request.loop();
        loop.execute(() -> loop.when(
                router.serve(request),
                head -> {
                    if (!request.ended().isDone()) {
                        response = head;
                        onHead.accept(head);
                        readBody();
                    }
                },
                LogCapture.BUGS::add));
    }

    private void readBody() {
        Loop loop = request.loop();
        if (request.method().equals("HEAD") || !Status.allowsBody(response.status())) {
            response.body().close();
            finish(true);
        } else {
            loop.when(Bodies.pump(loop, response.body(), this::take), done -> finish(true), failure -> finish(false));
        }
    }

    private CompletableFuture<Void> take(ByteBuffer piece) {
        byte[] bytes = new byte[piece.remaining()];
        piece.get(bytes);
        received.writeBytes(bytes);
        appetite = slow ? new CompletableFuture<>() : Futures.done();
        return appetite;
    }

    private void finish(boolean whole) {
        if (!request.ended().isDone()) {
            complete = whole;
            cut = !whole;
            request.ended().complete(null);
        }
    }

    /** What the logs and the metrics would be told of the request. */
    public RequestNotes notes() {
        return request.notes();
    }

    /** Closes the visitor's connection. */
    public void leave() {
        request.loop().execute(() -> request.ended().complete(null));
        scheduler.react();
    }

    /** Lets a {@link Visitor#slow} visitor read one more piece. */
    public void readPiece() {
        request.loop().execute(() -> appetite.complete(null));
        scheduler.react();
    }

    /** Whether the visitor is still there, and the response has not ended. */
    public boolean isWaiting() {
        return !request.ended().isDone();
    }

    public boolean hasHead() {
        return response != null;
    }

    /** Whether the body failed after the head had been sent. */
    public boolean isCut() {
        return cut;
    }

    public int status() {
        return head().status();
    }

    public String reason() {
        return head().reason();
    }

    /** The first value of a header, or the empty string. */
    public String header(String name) {
        return head().headers().first(name).orElse("");
    }

    public List<String> headers(String name) {
        return head().headers().all(name);
    }

    /** The length that a listener would declare, or -1. */
    public long length() {
        return head().body().length();
    }

    /** As much of the body as has arrived. */
    public String textSoFar() {
        return received.toString(UTF_8);
    }

    public byte[] bytesSoFar() {
        return received.toByteArray();
    }

    /** The whole body. */
    public String text() {
        assertThat(complete)
                .withFailMessage(() -> "The response is not complete: " + this)
                .isTrue();
        return textSoFar();
    }

    /** The whole body of a response that must have status 200. */
    public String ok() {
        assertThat(status())
                .withFailMessage(() -> "The status is not 200: " + this + "\n" + LogCapture.LINES)
                .isEqualTo(200);
        return text();
    }

    /** The status, a space and the whole body. */
    public String statusAndText() {
        return status() + " " + text();
    }

    private Response head() {
        assertThat(response)
                .withFailMessage("%s has had no response.", request.target())
                .isNotNull();
        return response;
    }

    @Override
    public String toString() {
        String body = textSoFar();
        return response == null
                ? "no response"
                : response.status() + "\n" + BackendCall.lines(response.headers())
                        + body.substring(0, Math.min(body.length(), 2000));
    }
}
