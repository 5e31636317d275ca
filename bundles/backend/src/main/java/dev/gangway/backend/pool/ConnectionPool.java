package dev.gangway.backend.pool;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Limits;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.backend.codec.ClientCodec;
import dev.gangway.backend.codec.FastCgiCodec;
import dev.gangway.backend.codec.HttpCodec;
import dev.gangway.backend.codec.RequestHead;
import dev.gangway.backend.settings.Address;
import dev.gangway.backend.settings.BackendSettings;
import java.net.SocketTimeoutException;
import java.nio.file.FileSystemException;
import java.security.GeneralSecurityException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** The connections to one address of a back end, and the requests that wait for one. Any thread may use it. */
public final class ConnectionPool {
    private final String origin;
    private final Address address;
    private final BackendSettings settings;
    private final Dialer dialer;
    private final Supplier<Limits> limits;
    private final AddressHealth health;

    /** The newest is first, so that those which are not needed grow old and close. */
    private final Deque<Connection> idle = new ArrayDeque<>();

    private final Set<Waiter> waiting = new LinkedHashSet<>();

    /** The connections that count against {@code connections}: those that are idle, in use or being opened, but for streams. */
    private int open;

    /** The connections whose response has begun and goes on. They count against {@code streams} instead. */
    private final Set<Connection> streams = new HashSet<>();

    private boolean retired;

    /** How much of a risk a request can take that a kept connection has just been closed. */
    public enum Reuse {
        ANY,
        SURELY_OPEN,
        NONE;

        boolean allows(Connection kept) {
            return this == ANY || (this == SURELY_OPEN && kept.isSurelyOpen());
        }
    }

    private record Waiter(Loop loop, Reuse reuse, CompletableFuture<Connection> connection) {}

    public ConnectionPool(
            Key backend,
            Address address,
            BackendSettings settings,
            Dialer dialer,
            Supplier<Limits> limits,
            LongSupplier clock) {
        this.health = new AddressHealth(clock);
        this.origin = "backend " + backend + " (" + address + ")";
        this.address = address;
        this.settings = settings;
        this.dialer = dialer;
        this.limits = limits;
    }

    /** The back end and the address, as messages name them. */
    public String origin() {
        return origin;
    }

    public Address address() {
        return address;
    }

    public AddressHealth health() {
        return health;
    }

    public synchronized int open() {
        return open + streams.size();
    }

    public synchronized int busy() {
        return open() - idle.size();
    }

    public synchronized int streams() {
        return streams.size();
    }

    public synchronized int waiting() {
        return waiting.size();
    }

    /** Whether a request would have to wait. */
    public synchronized boolean isFull() {
        return open - idle.size() >= settings.connections();
    }

    /** A connection, which the caller must start or release. It fails with a {@link Failure}. Call it on the request's loop. */
    public CompletableFuture<Connection> acquire(Request request, Reuse reuse) {
        Waiter waiter;
        Connection unfit = null;
        boolean room;
        synchronized (this) {
            Connection kept = takeIdle(request.loop(), reuse);
            if (kept != null) {
                return completedFuture(kept);
            }
            waiter = new Waiter(request.loop(), reuse, new CompletableFuture<>());
            room = open < settings.connections();
            if (room) {
                open++;
            } else if (waiting.size() >= limits.get().queue() && idle.isEmpty()) {
                return failedFuture(
                        failure(Failure.Kind.OVERLOADED, "its queue is full; raise its connections, or limits.queue"));
            } else {
                waiting.add(waiter);
                unfit = idle.pollLast();
            }
        }
        if (room) {
            dial(waiter);
        } else {
            bound(waiter, request);
        }
        if (unfit != null) {
            unfit.loop().run(unfit::close);
        }
        return waiter.connection();
    }

    /** Sends a request that has no body on a new connection, and does not try again. Call it on the request's loop. */
    public CompletableFuture<Response> sendOnce(Request request, RequestHead head) {
        return acquire(request, Reuse.NONE)
                .thenCompose(connection -> connection.loop().submit(() -> connection
                        .start(request, head, Bytes.empty())
                        .orElseThrow(
                                () -> failure(Failure.Kind.BAD_ANSWER, "it closed the connection at once; see its log"))
                        .response()));
    }

    /** One on the request's own loop saves two changes of thread. */
    private @Nullable Connection takeIdle(Loop loop, Reuse reuse) {
        Connection best = null;
        for (Connection kept : idle) {
            if (!reuse.allows(kept)) {
                continue;
            } else if (kept.loop().equals(loop)) {
                best = kept;
                break;
            }
            best = best == null ? kept : best;
        }
        if (best != null) {
            idle.remove(best);
        }
        return best;
    }

    private void bound(Waiter waiter, Request request) {
        Subscription timer = request.loop().after(settings.timeout(), () -> giveUp(waiter, Failure.Kind.OVERLOADED));
        waiter.connection().whenComplete((connection, failure) -> timer.close());
        request.ended().thenRun(() -> giveUp(waiter, Failure.Kind.ABANDONED));
    }

    private void giveUp(Waiter waiter, Failure.Kind kind) {
        if (leaveQueue(waiter)) {
            waiter.connection()
                    .completeExceptionally(failure(kind, "all its connections stayed busy; raise its connections"));
        }
    }

    private synchronized boolean leaveQueue(Waiter waiter) {
        return waiting.remove(waiter);
    }

    private Failure failure(Failure.Kind kind, String causeAndRemedy) {
        return new Failure(kind, origin + ": " + causeAndRemedy);
    }

    private void dial(Waiter waiter) {
        waiter.loop()
                .submit(() -> dialer.open(address, waiter.loop()))
                .thenCompose(link -> link.loop().submit(() -> completedFuture(adopt(link))))
                .whenComplete((connection, failure) -> {
                    if (failure == null) {
                        waiter.connection().complete(connection);
                    } else {
                        passOnPlace();
                        waiter.connection().completeExceptionally(unreachable(Futures.cause(failure)));
                    }
                });
    }

    private Connection adopt(Link link) {
        try {
            int headLimit = limits.get().responseHead();
            ClientCodec codec = settings.scripts().isPresent() ? new FastCgiCodec(headLimit) : new HttpCodec(headLimit);
            return new Connection(this, link, codec, settings.timeout());
        } catch (RuntimeException | Error e) {
            link.close();
            throw e;
        }
    }

    private Failure unreachable(Throwable cause) {
        if (Failure.isExpected(cause)) {
            return failure(Failure.Kind.UNAVAILABLE, String.valueOf(cause.getMessage()));
        }

        return failure(
                cause instanceof SocketTimeoutException ? Failure.Kind.TIMED_OUT : Failure.Kind.BAD_ANSWER,
                "it cannot be reached (" + explain(cause) + "); " + remedy(cause));
    }

    private static String remedy(Throwable cause) {
        if (cause instanceof GeneralSecurityException || cause.getCause() instanceof GeneralSecurityException) {
            return "give it a certificate for this name that Java or its ca-file trusts";
        }
        return cause instanceof SSLException
                ? "see that it speaks TLS, and serves the name in its address"
                : "start it, or correct its address";
    }

    static String explain(Throwable cause) {
        return cause.getMessage() == null || cause instanceof FileSystemException
                ? cause.toString()
                : cause.getMessage();
    }

    /** Counts a connection in use as a stream, and gives its place to the next request. Tells whether there was room for that. */
    boolean countAsStream(Connection connection) {
        synchronized (this) {
            if (streams.size() >= settings.streams()) {
                return false;
            }
            streams.add(connection);
        }
        passOnPlace();
        return true;
    }

    /** Finds a place among the the limit on connections for one that has been a stream, and tells whether it now has one. */
    private synchronized boolean regainPlace(Connection connection) {
        if (open < settings.connections() && streams.remove(connection)) {
            open++;
        }
        return !streams.contains(connection);
    }

    /** Takes back a connection that is fit for another exchange. Call it on the connection's loop. */
    void release(Connection connection) {
        if (!regainPlace(connection)) {
            connection.close();
            return;
        }
        Waiter next;
        synchronized (this) {
            next = waiting.isEmpty() ? null : waiting.iterator().next();
            if (next == null && !retired) {
                idle.addFirst(connection);
                return;
            } else if (next != null && next.reuse().allows(connection)) {
                waiting.remove(next);
            } else {
                next = null;
            }
        }
        if (next == null) {
            connection.close();
        } else {
            CompletableFuture<Connection> wanted = next.connection();
            // Not at once: the exchange that has just ended is still on the stack.
            connection.loop().execute(() -> wanted.complete(connection));
        }
    }

    /** Notes that a connection has closed. */
    void forget(Connection connection) {
        synchronized (this) {
            if (streams.remove(connection)) {
                return;
            }
            idle.remove(connection);
        }
        passOnPlace();
    }

    private void passOnPlace() {
        Waiter next;
        synchronized (this) {
            if (waiting.isEmpty()) {
                open--;
                return;
            }
            next = waiting.iterator().next();
            waiting.remove(next);
        }
        dial(next);
    }

    /** Keeps no connection from now on. The requests that are under way or waiting are still served. */
    public void retire() {
        List<Connection> unused;
        synchronized (this) {
            retired = true;
            unused = List.copyOf(idle);
            idle.clear();
        }
        unused.forEach(connection -> connection.loop().run(connection::close));
    }
}
