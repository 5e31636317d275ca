package dev.gangway.backend;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.FileBody;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.backend.codec.RequestHead;
import dev.gangway.backend.pool.BackendExchange;
import dev.gangway.backend.pool.Connection;
import dev.gangway.backend.pool.ConnectionPool;
import dev.gangway.backend.pool.ConnectionPool.Reuse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * One request's way to a response. It moves on to the next address only where that can do no harm: nothing has been sent,
 * or the request is idempotent and nothing has come back. Its state is the request's loop's.
 */
final class Attempts {
    private static final Logger LOG = LoggerFactory.getLogger(Attempts.class);

    private final Request request;
    private final RequestHead head;
    private final List<ConnectionPool> pools;
    private final CompletableFuture<Response> outcome = new CompletableFuture<>();
    private int current;

    Attempts(Request request, RequestHead head, List<ConnectionPool> pools) {
        this.request = request;
        this.head = head;
        this.pools = pools;
    }

    CompletableFuture<Response> start() {
        attempt(canRepeat() ? Reuse.ANY : Reuse.SURELY_OPEN);
        return outcome;
    }

    /** The back end and the address that was tried last, as messages name them. */
    String origin() {
        return pools.get(current).origin();
    }

    private boolean canRepeat() {
        return head.isIdempotent()
                && (head.length() <= 0 || request.body() instanceof Bytes || request.body() instanceof FileBody);
    }

    /** The request's body from its start. It is not closed here: the spool owns the file. */
    private Body upload() {
        Body body = request.body();
        if (head.length() > 0 && body instanceof Bytes bytes) {
            return Bytes.of(bytes.slices().stream().map(ByteBuffer::duplicate).toList());
        }
        return body instanceof FileBody file ? file.stretch(0, file.length()) : body;
    }

    private void attempt(Reuse reuse) {
        ConnectionPool pool = pools.get(current);
        pool.acquire(request, reuse).whenComplete((connection, failure) -> {
            if (failure == null) {
                connection.loop().run(() -> send(connection));
            } else {
                request.loop().run(() -> fail(Failure.from(failure, 502), true));
            }
        });
    }

    /** On the connection's loop. */
    private void send(Connection connection) {
        if (request.ended().isDone()) {
            connection.release();
            outcome.completeExceptionally(new Failure(
                    Failure.Kind.ABANDONED, pools.get(current).origin() + ": its response is no longer wanted"));
            return;
        }
        boolean kept = connection.isKept();
        BackendExchange exchange = connection.start(request, head, upload()).orElse(null);
        if (exchange == null) {
            request.loop().execute(() -> attempt(Reuse.NONE));
            return;
        }
        pools.get(current).health().countRequest();
        request.loop().when(exchange.response(), this::succeed, thrown -> {
            Failure failure = Failure.from(thrown, 500);
            boolean repeatable = failure.kind() == Failure.Kind.BAD_ANSWER && !exchange.wasAnswered() && canRepeat();
            if (repeatable && kept) {
                // The back end closed the connection just as it was taken, which is no fault of its own.
                attempt(Reuse.NONE);
            } else {
                fail(failure, repeatable);
            }
        });
    }

    private void fail(Failure failure, boolean repeatable) {
        boolean goesOn =
                repeatable && current + 1 < pools.size() && !request.ended().isDone();
        boolean itsFault = failure.kind() == Failure.Kind.BAD_ANSWER || failure.kind() == Failure.Kind.TIMED_OUT;
        if (itsFault && pools.get(current).health().fail() && goesOn) {
            request.log(LOG, Level.WARN).log("{} (another address is tried)", failure.getMessage());
        }
        if (goesOn) {
            current++;
            var unused = start();
        } else {
            outcome.completeExceptionally(failure);
        }
    }

    private void succeed(Response response) {
        ConnectionPool pool = pools.get(current);
        if (pool.health().succeed()) {
            LOG.info("{} answers again", pool.origin());
        }
        outcome.complete(response);
    }
}
