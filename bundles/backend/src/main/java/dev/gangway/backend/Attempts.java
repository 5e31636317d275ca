package dev.gangway.backend;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.FileBody;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.backend.codec.RequestHead;
import dev.gangway.backend.pool.AddressHealth;
import dev.gangway.backend.pool.BackendExchange;
import dev.gangway.backend.pool.Connection;
import dev.gangway.backend.pool.ConnectionPool;
import dev.gangway.backend.pool.ConnectionPool.Reuse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One request's way to a response. It moves on to the next address only where that can do no harm: nothing has been sent,
 * the request is idempotent and its connection has closed, or the request is safe. Its state is the request's loop's.
 */
final class Attempts {
    private final Request request;
    private final RequestHead head;
    private final Balancer.Order order;
    private final List<ConnectionPool> pools;
    private final Blame blame;
    private final CompletableFuture<Response> outcome = new CompletableFuture<>();
    private ConnectionPool source;
    private int started;
    private int running;
    private boolean metSilence;

    Attempts(Request request, RequestHead head, Balancer balancer) {
        this.request = request;
        this.head = head;
        this.order = balancer.order(head.isSafe());
        this.pools = order.pools();
        this.source = pools.get(0);
        this.blame = new Blame(request, balancer);
    }

    CompletableFuture<Response> start() {
        if (order.startsWithTrial() && head.isSafe()) {
            // The address may still hang, so the visitor soon asks a well one too, and gets the first answer.
            Subscription timer = request.loop().after(AddressHealth.SILENCE, () -> {
                if (started == 1 && canGoOn()) {
                    tryNext();
                }
            });
            outcome.whenComplete((response, failure) -> timer.close());
        }
        tryNext();
        return outcome;
    }

    /** The back end and the address that has answered, as messages name them. */
    String origin() {
        return source.origin();
    }

    private boolean canGoOn() {
        return started < pools.size() && !outcome.isDone() && !request.ended().isDone();
    }

    private void tryNext() {
        running++;
        new Try(pools.get(started++)).connect(canRepeat() ? Reuse.ANY : Reuse.SURELY_OPEN);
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

    /** The request at one address. Two run at once only when the first is a trial. */
    private final class Try {
        private final ConnectionPool pool;
        private final long began;

        Try(ConnectionPool pool) {
            this.pool = pool;
            this.began = pool.health().beginTry();
        }

        void connect(Reuse reuse) {
            pool.acquire(request, reuse).whenComplete((connection, thrown) -> {
                if (thrown == null) {
                    connection.loop().run(() -> send(connection));
                } else {
                    request.loop().run(() -> {
                        Failure failure = Failure.from(thrown, 502);
                        blame.notConnected(pool, failure);
                        fail(failure, true);
                    });
                }
            });
        }

        /** This runs on the connection's loop. */
        private void send(Connection connection) {
            if (request.ended().isDone() || outcome.isDone()) {
                connection.release();
                Failure unwanted =
                        new Failure(Failure.Kind.ABANDONED, pool.origin() + ": its response is no longer wanted");
                request.loop().run(() -> fail(unwanted, false));
                return;
            }
            boolean kept = connection.isKept();
            BackendExchange exchange = connection.start(request, head, upload()).orElse(null);
            if (exchange == null) {
                request.loop().execute(() -> connect(Reuse.NONE));
                return;
            }
            pool.health().countRequest();
            request.loop().when(exchange.response(), this::receive, thrown -> {
                Failure failure = Failure.from(thrown, 500);
                boolean closed = failure.kind() == Failure.Kind.BAD_ANSWER && !exchange.wasAnswered() && canRepeat();
                if (closed && kept) {
                    // The back end closed the connection just as it was taken, which is no fault of its own.
                    connect(Reuse.NONE);
                } else {
                    blame.notAnswered(pool, failure, began);
                    fail(failure, closed || mayRepeatAfterSilence(failure));
                }
            });
        }

        /** Only one silence is followed by another try, so that a slow URL does not hold a worker at every address. */
        private boolean mayRepeatAfterSilence(Failure failure) {
            boolean first = failure.kind() == Failure.Kind.TIMED_OUT && !metSilence;
            metSilence |= first;
            return first && head.isSafe();
        }

        private void fail(Failure failure, boolean repeatable) {
            end();
            if (repeatable && isNewest() && canGoOn()) {
                tryNext();
            } else if (running == 0) {
                outcome.completeExceptionally(failure);
            }
        }

        private void receive(Response response) {
            pool.health().noteAnswer();
            end();
            if (!Blame.isError(response.status())) {
                blame.answered(pool);
            } else if (running > 0 && !isNewest()) {
                // The trial has failed, and a well address is being asked already.
                pool.health().countFailure();
                response.body().close();
                return;
            } else if (blame.answeredWithError(pool, response.status())
                    && head.isSafe()
                    && canGoOn()
                    && pools.get(started).health().isWell()) {
                response.body().close();
                tryNext();
                return;
            }
            if (outcome.isDone()) {
                response.body().close();
            } else {
                source = pool;
                outcome.complete(response);
            }
        }

        private boolean isNewest() {
            return pool.equals(pools.get(started - 1));
        }

        private void end() {
            running--;
            pool.health().endTry();
        }
    }
}
