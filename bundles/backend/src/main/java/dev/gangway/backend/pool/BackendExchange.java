package dev.gangway.backend.pool;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.backend.codec.RequestHead;
import dev.gangway.backend.codec.ResponseSink;
import dev.gangway.backend.message.ForwardedResponse;
import dev.gangway.internal.text.WarnOnce;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * One try at one request, on one connection and that connection's loop. It is also the body of a response that streams,
 * and holds one piece of it at most: the next is not read until that has been taken.
 */
public final class BackendExchange implements ResponseSink, Body {
    private static final Logger LOG = LoggerFactory.getLogger(BackendExchange.class);
    private static final WarnOnce FLAWS = new WarnOnce(LOG);

    /** A body that is declared to be no longer is awaited, so that it can fail before any of it has been passed on. */
    private static final int SHORT_BODY = 64 * 1024;

    /** A short body that is still sending pieces this long after its head is trickling, and is no longer awaited. */
    private static final long TRICKLING_NANOS = Duration.ofMillis(200).toNanos();

    /** What is charged for a head at most. More than that before it is stderr, which is not kept. */
    private static final int MOST_HEAD_BYTES = 1024 * 1024;

    private static final int MOST_STDERR_LINES = 200;
    private static final int LONGEST_STDERR_LINE = 2_000;

    final Request request;
    final RequestHead head;
    final Body upload;

    private final Connection connection;
    private final CompletableFuture<Response> response = new CompletableFuture<>();
    private @Nullable Response parsed;
    private long length = UNKNOWN;

    /** What has come and has not been taken, ready to be added to. */
    private @Nullable ByteBuffer held;

    private int inputSize;
    private int headBytes;
    private int stderrLines;
    private @Nullable CompletableFuture<ByteBuffer> reader;
    private @Nullable Failure failure;
    private long headTime;
    private boolean answered;
    private boolean ended;

    /** Whether it has left its connection. */
    private volatile boolean detached;

    BackendExchange(Connection connection, Request request, RequestHead head, Body upload) {
        this.connection = connection;
        this.request = request;
        this.head = head;
        this.upload = upload;
    }

    public CompletableFuture<Response> response() {
        return response;
    }

    /** Whether the back end has sent anything. Ask once the response has failed. */
    public boolean wasAnswered() {
        return answered;
    }

    /** Announces input that is about to be parsed. */
    void expect(int bytes) {
        inputSize = bytes;
        answered |= bytes > 0;
    }

    @Override
    public void head(int status, String reason, List<Header> headers, long declared) {
        length = declared;
        headTime = connection.loop().nanoTime();
        parsed = new Response(status, reason, ForwardedResponse.headers(headers), this);
    }

    @Override
    public void data(ByteBuffer bytes) {
        if (!bytes.hasRemaining()) {
            return;
        }
        if (held == null || held.remaining() < bytes.remaining()) {
            int needed = bytes.remaining() + (held == null ? 0 : held.position());
            int capacity = Math.max(needed, isShort() ? (int) length : held == null ? inputSize : needed + needed / 2);
            request.memory().charge(capacity);
            ByteBuffer larger = ByteBuffer.allocate(capacity);
            held = held == null ? larger : larger.put(take());
        }
        held.put(bytes);
    }

    @Override
    public void end() {
        ended = true;
    }

    @Override
    public void flaw(String causeAndRemedy) {
        FLAWS.warn(
                connection.origin() + ": " + Octets.text(head.params().getOrDefault("SCRIPT_NAME", "")),
                causeAndRemedy);
    }

    @Override
    public void stderr(String text) {
        Octets.text(text).lines().filter(line -> !line.isBlank()).forEach(line -> {
            if (stderrLines <= MOST_STDERR_LINES) {
                String shown = stderrLines++ == MOST_STDERR_LINES
                        ? "(the rest of this request's stderr is left out)"
                        : line.substring(0, Math.min(line.length(), LONGEST_STDERR_LINE));
                request.log(LOG, Level.WARN).log("{}: {}", connection.origin(), shown);
            }
        });
    }

    private boolean isShort() {
        return length != UNKNOWN && length <= SHORT_BODY;
    }

    private boolean isTrickling() {
        return connection.loop().nanoTime() - headTime > TRICKLING_NANOS;
    }

    boolean hasEnded() {
        return ended;
    }

    /** Whether the back end is being waited for, and not the reader. */
    boolean wantsInput() {
        return held == null || !response.isDone();
    }

    void detach() {
        detached = true;
    }

    /** Passes on what the last input has brought. */
    void deliver() {
        if (response.isDone()) {
            wakeReader();
        } else if (parsed == null) {
            // The codec holds a head that is not yet whole, as text and as objects.
            int more = Math.min(4 * inputSize, MOST_HEAD_BYTES - headBytes);
            request.memory().charge(more);
            headBytes += more;
        } else if (ended && !head.expectsBody(parsed.status())) {
            response.complete(parsed.withBody(
                    head.method().equals("HEAD") ? ForwardedResponse.absentBody(length) : Bytes.empty()));
        } else if (ended) {
            // It stays charged until the request has ended.
            response.complete(parsed.withBody(held == null ? Bytes.empty() : Bytes.of(List.of(held.flip()))));
            held = null;
        } else if ((!isShort() || isTrickling())
                && head.expectsBody(parsed.status())
                && connection.beginBody(
                        ForwardedResponse.isEventStream(parsed.headers().list()))) {
            response.complete(parsed);
        }
    }

    void fail(Failure cause) {
        failure = cause;
        if (held != null) {
            var unused = take();
        }
        request.memory().release(headBytes);
        headBytes = 0;
        response.completeExceptionally(cause);
        wakeReader();
    }

    private ByteBuffer take() {
        ByteBuffer piece = requireNonNull(held).flip();
        held = null;
        request.memory().release(piece.capacity());
        return piece;
    }

    private void wakeReader() {
        CompletableFuture<ByteBuffer> waiting = reader;
        if (waiting != null && failure != null) {
            reader = null;
            waiting.completeExceptionally(failure);
        } else if (waiting != null && (held != null || ended)) {
            reader = null;
            waiting.complete(held == null ? Body.end() : take());
        }
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        CompletableFuture<ByteBuffer> piece = new CompletableFuture<>();
        connection.loop().run(() -> {
            reader = piece;
            wakeReader();
            if (!detached) {
                connection.listen();
            }
        });
        return piece;
    }

    @Override
    public void close() {
        if (!detached) {
            connection.loop().run(() -> connection.abandon(this));
        }
    }
}
