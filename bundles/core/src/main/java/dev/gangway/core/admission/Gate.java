package dev.gangway.core.admission;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.Admission;
import java.time.Duration;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Admits the requests for one source, as its {@link ConcurrencyLimit} allows, and holds the queue of those that wait. The queue is in the order
 * of the clients' standing, and then of arrival. Any thread may use it, and a request is told the outcome on its own loop.
 */
final class Gate {
    private static final Logger LOG = LoggerFactory.getLogger(Gate.class);
    private static final Duration TICK = Duration.ofMillis(250);

    /** The queue holds what the source can do in at most this many seconds. A request that finds it full is refused at once, or displaces a worse one. */
    private static final double PATIENCE = 4;

    /** The limit is lifted when no request has had to wait for this many seconds. */
    private static final double QUIET = 3;

    private static final int MOST_WAITING = 1024;

    /** What a gate has to report. {@code limit} is 0 while there is none. */
    record Status(String source, int limit, int waiting, long refused, boolean overloaded) {}

    private record Waiter(
            Clients.Standing standing,
            long number,
            double since,
            String client,
            Loop loop,
            CompletableFuture<Subscription> permit) {}

    private final String source;
    private final double patience;
    private final ConcurrencyLimit limit;
    private final Clients clients;
    private final DoubleSupplier clock;
    private final NavigableSet<Waiter> queue =
            new TreeSet<>(Comparator.comparing(Waiter::standing).thenComparingLong(Waiter::number));
    private long arrivals;
    private long refused;
    private long refusedBeforeOverload;
    private double lastWait;
    private boolean ticking;

    Gate(Admission.Source source, ConcurrencyLimit limit, Clients clients, DoubleSupplier clock) {
        this.source = source.name();
        this.patience = Math.min(PATIENCE, source.timeout().toMillis() / 2000.0);
        this.limit = limit;
        this.clients = clients;
        this.clock = clock;
    }

    synchronized CompletableFuture<Subscription> enter(Request request, String client) {
        double now = clock.getAsDouble();
        if (queue.isEmpty() && limit.hasRoom()) {
            Permit permit = new Permit(client, request.loop(), now);
            watchLimit(request.loop(), now);
            return completedFuture(permit);
        }
        Waiter waiter = new Waiter(
                clients.standing(client, now), arrivals++, now, client, request.loop(), new CompletableFuture<>());
        queue.add(waiter);
        lastWait = now;
        if (queue.size() > room()) {
            refuse(queue.last());
        }
        request.ended().thenRun(() -> withdraw(waiter));
        return waiter.permit;
    }

    private synchronized void withdraw(Waiter waiter) {
        if (queue.remove(waiter)) {
            fail(waiter, new Failure(Failure.Kind.ABANDONED, "the visitor left while waiting for " + source));
        }
    }

    /** Returns how many requests may wait. Until the source is known to be at its capacity, nobody is refused for it. */
    private double room() {
        return limit.isAtCapacity() && limit.rate() > 0
                ? Math.min(MOST_WAITING, Math.max(limit.value(), patience * limit.rate()))
                : MOST_WAITING;
    }

    private void refuse(Waiter waiter) {
        queue.remove(waiter);
        if (refused++ == refusedBeforeOverload) {
            LOG.warn(
                    "{} is overloaded: it now gets only as many requests as it can serve, those of known visitors first, and the rest get 503",
                    source);
        }
        fail(waiter, new Failure(Failure.Kind.NOT_ADMITTED, source + " is overloaded, and other requests went first"));
    }

    private static void fail(Waiter waiter, Failure why) {
        waiter.loop.execute(() -> waiter.permit.completeExceptionally(why));
    }

    private void admitWaiting(double now) {
        while (!queue.isEmpty() && limit.hasRoom()) {
            Waiter next = queue.first();
            queue.remove(next);
            Permit permit = new Permit(next.client, next.loop, now);
            next.loop.execute(() -> next.permit.complete(permit));
        }
    }

    /** Starts the timer if a limit has just been set. */
    private void watchLimit(Loop loop, double now) {
        if (!ticking && !limit.isOpen()) {
            lastWait = now;
            keepTicking(loop);
        }
    }

    /** A timer runs for as long as there is a limit, since the limit must also move while no request comes or ends. */
    private void keepTicking(Loop loop) {
        ticking = !limit.isOpen();
        if (ticking) {
            loop.after(TICK, () -> tick(loop));
        } else if (refused > refusedBeforeOverload) {
            LOG.warn("{} is no longer overloaded; {} requests were refused", source, refused - refusedBeforeOverload);
            refusedBeforeOverload = refused;
        }
    }

    private synchronized void tick(Loop loop) {
        double now = clock.getAsDouble();
        if (!queue.isEmpty()) {
            lastWait = now;
            limit.relieve(now);
            admitWaiting(now);
            // A request may wait longer than was foreseen, since others overtake it, or since the limit is still being
            // tried.
            queue.stream()
                    .filter(waiter -> now - waiter.since > 2 * patience)
                    .toList()
                    .forEach(this::refuse);
        } else if (now - lastWait > QUIET) {
            limit.lift();
        }
        keepTicking(loop);
    }

    synchronized Status status() {
        return new Status(source, limit.value(), queue.size(), refused, refused > refusedBeforeOverload);
    }

    /** One admitted request's place. Closing it again does nothing. */
    private final class Permit implements Subscription {
        private final String client;
        private final Loop loop;
        private final double began;
        private final Work work;
        private boolean closed;

        Permit(String client, Loop loop, double now) {
            this.client = client;
            this.loop = loop;
            this.began = now;
            this.work = limit.begin(now);
        }

        @Override
        public void close() {
            double now;
            synchronized (Gate.this) {
                if (closed) {
                    return;
                }
                closed = true;
                now = clock.getAsDouble();
                limit.end(work, now);
                admitWaiting(now);
                watchLimit(loop, now);
            }

            clients.used(client, now - began, now);
        }
    }
}
