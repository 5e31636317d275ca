package dev.gangway.backend.pool;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.backend.codec.BadResponse;
import dev.gangway.backend.codec.ClientCodec;
import dev.gangway.backend.codec.RequestHead;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A connection to a back end, which carries one {@link BackendExchange} at a time. It is read even while it is idle, so it leaves
 * its pool as soon as the back end closes it. Call it on its {@link #loop}.
 */
public final class Connection {
    private static final Duration IDLE_TIME = Duration.ofSeconds(30);

    /** Servers usually keep an idle connection for two seconds or more, if they keep it at all. */
    private static final long SURELY_KEPT_NANOS = Duration.ofSeconds(1).toNanos();

    /** One that closes after each response without saying so has done it by now. */
    private static final long CLOSING_NANOS = Duration.ofMillis(50).toNanos();

    /** A body that has not ended this long after its head is a stream. Most pages end sooner, and so stay within {@code connections}. */
    private static final Duration UNTIL_STREAM = Duration.ofMillis(100);

    /** The codec's buffers and objects. */
    private static final int FOOTPRINT = 16 * 1024;

    private final ConnectionPool pool;
    private final Link link;
    private final ClientCodec codec;
    private final Duration timeout;
    private @Nullable BackendExchange exchange;
    private Subscription timer = () -> {};
    private Subscription streamTimer = () -> {};
    private boolean reading;

    /** Whether some of a request has yet to reach the kernel. */
    private boolean uploading;

    private boolean closed;
    private volatile long lastActive;
    private volatile int served;

    Connection(ConnectionPool pool, Link link, ClientCodec codec, Duration timeout) {
        link.memory().charge(FOOTPRINT);
        this.pool = pool;
        this.link = link;
        this.codec = codec;
        this.timeout = timeout;
        this.lastActive = link.loop().nanoTime();
        checkSilence();
    }

    public Loop loop() {
        return link.loop();
    }

    String origin() {
        return pool.origin();
    }

    /** Whether it has been kept from an earlier exchange, and so may have been closed just now. */
    public boolean isKept() {
        return served > 0;
    }

    /** Whether it has shown that it is kept, and has not been idle for long. Any thread may ask. */
    boolean isSurelyOpen() {
        long idle = loop().nanoTime() - lastActive;
        return idle < SURELY_KEPT_NANOS
                && (served > 1 || idle > CLOSING_NANOS)
                && !pool.health().closesEarly();
    }

    /** A server that breaks the rule of {@link #SURELY_KEPT_NANOS} gets a new connection for each request that cannot be repeated. */
    private void noteClose() {
        boolean early = exchange == null ? loop().nanoTime() - lastActive < SURELY_KEPT_NANOS : !exchange.wasAnswered();
        if (early && isKept() && !closed) {
            pool.health().noteEarlyClose();
        }
    }

    /** Sends a request, unless the connection has closed since it left its pool. */
    public Optional<BackendExchange> start(Request request, RequestHead head, Body upload) {
        if (closed) {
            return Optional.empty();
        }
        BackendExchange started = new BackendExchange(this, request, head, upload);
        exchange = started;
        lastActive = loop().nanoTime();
        try {
            List<ByteBuffer> bytes = codec.begin(head, started);
            if (head.length() > 0) {
                new Upload(started, bytes).start();
            } else {
                loop().execute(() -> send(bytes));
            }
            listen();
        } catch (RuntimeException e) {
            fail(Failure.from(e, 500));
        }
        request.ended().thenRun(started::close);
        return Optional.of(started);
    }

    /**
     * Writes a request that has no body, at the end of the loop's turn. A write wakes a back end on this machine, which may then take
     * the loop's processor. That costs less once for all the requests of a turn than once for each.
     */
    private void send(List<ByteBuffer> bytes) {
        try {
            if (!closed) {
                // If the write fails, so will the read, and with a better reason.
                link.write(bytes);
            }
        } catch (RuntimeException e) {
            fail(Failure.from(e, 500));
        }
    }

    /** Gives back a connection that was not needed after all. */
    public void release() {
        if (!closed) {
            pool.release(this);
            listen();
        }
    }

    /** Reads, unless it does already or the last piece has not been taken. */
    void listen() {
        if (reading || closed || (exchange != null && !exchange.wantsInput())) {
            return;
        }
        reading = true;
        lastActive = loop().nanoTime();
        CompletableFuture<ByteBuffer> input = link.read();
        Runnable await = () -> loop().when(input, this::accept, this::lose);
        if (input.isDone()) {
            // The stack must not grow, and other connections get their turn.
            loop().execute(await);
        } else {
            await.run();
        }
    }

    private void accept(ByteBuffer input) {
        reading = false;
        if (!input.hasRemaining()) {
            noteClose();
        }
        BackendExchange current = exchange;
        if (current == null) {
            close();
            return;
        }
        current.expect(input.remaining());
        try {
            codec.accept(input);
        } catch (BadResponse e) {
            fail(Failure.Kind.BAD_ANSWER, String.valueOf(e.getMessage()));
            return;
        }
        if (current.hasEnded()) {
            finish(current);
        }
        current.deliver();
        listen();
    }

    /**
     * Notes that a response has begun before its body has ended, and tells whether it may go on. An event stream may not if
     * {@code streams} is used up, since it would keep its place among the {@code connections} for ever.
     */
    boolean beginBody(boolean events) {
        if (!events) {
            countAsStreamSoon();
        } else if (!pool.countAsStream(this)) {
            fail(new Failure(
                    Failure.Kind.OVERLOADED,
                    origin() + ": it has no room for another event stream; raise its streams"));
        }
        return !closed;
    }

    private void countAsStreamSoon() {
        streamTimer = loop().after(UNTIL_STREAM, () -> {
            if (!pool.countAsStream(this)) {
                countAsStreamSoon();
            }
        });
    }

    private void finish(BackendExchange current) {
        streamTimer.close();
        current.detach();
        exchange = null;
        if (codec.isReusable() && !uploading) {
            served = Math.min(served + 1, 2);
            lastActive = loop().nanoTime();
            pool.release(this);
        } else {
            close();
        }
    }

    private void lose(Throwable cause) {
        noteClose();
        if (Failure.isExpected(cause)) {
            fail(Failure.from(cause, 502));
        } else {
            fail(Failure.Kind.BAD_ANSWER, "the connection failed (" + ConnectionPool.explain(cause) + "); see its log");
        }
    }

    void abandon(BackendExchange unwanted) {
        if (unwanted.equals(exchange)) {
            fail(new Failure(Failure.Kind.ABANDONED, origin() + ": its response is no longer wanted"));
        }
    }

    private void fail(Failure.Kind kind, String causeAndRemedy) {
        if (exchange != null && exchange.response().isDone()) {
            pool.health().countFailure();
        }
        fail(new Failure(kind, origin() + ": " + causeAndRemedy));
    }

    private void fail(Failure failure) {
        BackendExchange failed = exchange;
        exchange = null;
        close();
        if (failed != null) {
            failed.detach();
            failed.fail(failure);
        }
    }

    /** One timer serves every exchange, so that a request need not set and cancel its own. */
    private void checkSilence() {
        Duration limit = exchange == null ? IDLE_TIME : timeout;
        boolean heldBack = exchange != null && !reading;
        Duration left = heldBack ? limit : limit.minusNanos(loop().nanoTime() - lastActive);
        if (left.isNegative()) {
            fail(
                    Failure.Kind.TIMED_OUT,
                    "it was silent for " + Times.format(timeout) + "; see its log, or raise its timeout");
        } else {
            timer = loop().after(Collections.min(List.of(left, timeout, IDLE_TIME)), this::checkSilence);
        }
    }

    void close() {
        if (!closed) {
            closed = true;
            timer.close();
            streamTimer.close();
            link.close();
            pool.forget(this);
        }
    }

    /** A request's body on its way out. Its first piece goes with the head. */
    private final class Upload {
        private final BackendExchange owner;
        private List<ByteBuffer> opening;
        private long left;

        Upload(BackendExchange owner, List<ByteBuffer> opening) {
            this.owner = owner;
            this.opening = opening;
            this.left = owner.head.length();
        }

        void start() {
            uploading = true;
            loop().when(loop().repeat(this::step), done -> {}, cause -> {
                if (owner.equals(exchange)) {
                    fail(new Failure(500, "the request's body cannot be read: " + cause.getMessage()));
                }
            });
        }

        private CompletableFuture<Boolean> step() {
            return loop().resume(owner.upload.read()).thenCompose(this::send);
        }

        private CompletableFuture<Boolean> send(ByteBuffer piece) {
            left -= piece.remaining();
            if (!owner.equals(exchange)) {
                return completedFuture(false);
            } else if (left < 0 || !piece.hasRemaining()) {
                throw new IllegalStateException("it is not as long as it was declared to be");
            }
            List<ByteBuffer> bytes = new ArrayList<>(opening);
            opening = List.of();
            bytes.addAll(codec.body(piece, left == 0));
            // A write fails if the back end has answered without waiting for the rest, which is its right.
            return link.write(bytes).handle((written, refused) -> {
                lastActive = loop().nanoTime();
                uploading = refused != null || left > 0;
                return refused == null && left > 0 && !bytes.isEmpty();
            });
        }
    }
}
