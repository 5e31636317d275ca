package dev.gangway.core.admission;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.core.admission.WaitingRequests.Waiter;
import dev.gangway.internal.web.Admission;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Admits the requests for one source, as its {@link ConcurrencyLimit} and its {@link FixedCapacity} allow, and has the others wait. Any
 * thread may use it, and a request is told the outcome on its own loop.
 */
final class Gate {
    private static final Logger LOG = LoggerFactory.getLogger(Gate.class);
    private static final Duration TICK = Duration.ofMillis(250);

    /** The queue holds what the source can do in at most this many seconds. A request that finds it full is refused at once, or displaces a worse one. */
    private static final double PATIENCE = 4;

    /** An overload is over when none who came in this many seconds was refused, and the limit is lifted after as many without a wait. */
    private static final double QUIET = 3;

    /** What a gate has to report. {@code limit} is 0 while there is none. A gate is {@code notable} if it has found a limit, or has ever refused. */
    record Status(String source, int limit, int waiting, long refused, boolean overloaded, boolean notable) {}

    final Admission.Source described;
    private final String source;
    private final double patience;
    private final ConcurrencyLimit limit;
    private final FixedCapacity capacity;
    private final IntSupplier mostWaiting;
    private final Clients clients;
    private final DoubleSupplier clock;
    private final WaitingRequests queue = new WaitingRequests();
    private long refused;
    private long refusedBeforeOverload;
    private double lastWait;
    private double lastRefusedCame;
    private double queueBegan;
    private boolean ticking;

    Gate(
            Admission.Source source,
            ConcurrencyLimit limit,
            IntSupplier mostWaiting,
            Clients clients,
            DoubleSupplier clock) {
        this.described = source;
        this.source = source.name();
        this.patience = Math.min(PATIENCE, source.timeout().toMillis() / 2000.0);
        this.limit = limit;
        this.capacity = new FixedCapacity(source);
        this.mostWaiting = mostWaiting;
        this.clients = clients;
        this.clock = clock;
    }

    synchronized CompletableFuture<Subscription> enter(Request request, String client) {
        double now = clock.getAsDouble();
        if (queue.isEmpty() && hasRoom()) {
            Permit permit = new Permit(client, request.loop(), now);
            watch(request.loop(), now);
            return completedFuture(permit);
        }
        if (queue.isEmpty()) {
            queueBegan = now;
        }
        Clients.Rank rank = clients.rank(client, queue.countOf(client), atOnce(), now);
        Waiter waiter = queue.add(client, rank, request.loop(), now);
        lastWait = now;
        if (queue.size() > room(now)) {
            refuse(queue.last());
            watch(request.loop(), now);
        }
        request.ended().thenRun(() -> withdraw(waiter));
        return waiter.permit();
    }

    private synchronized void withdraw(Waiter waiter) {
        if (queue.remove(waiter)) {
            fail(waiter, new Failure(Failure.Kind.ABANDONED, "the visitor left while waiting for " + source));
        }
    }

    private boolean hasRoom() {
        return capacity.hasRoom() && limit.hasRoom();
    }

    /** Returns how many requests may wait. Until the source is known to be at its capacity, nobody is refused for it. */
    private double room(double now) {
        double room = Math.min(
                mostWaiting.getAsInt(),
                now - queueBegan > patience ? capacity.roomInFlood(patience) : capacity.roomInBurst());
        return limit.isAtCapacity() && limit.rate() > 0
                ? Math.min(room, Math.max(limit.value(), patience * limit.rate()))
                : room;
    }

    private void refuse(Waiter waiter) {
        queue.remove(waiter);
        lastRefusedCame = Math.max(lastRefusedCame, waiter.since());
        if (refused++ == refusedBeforeOverload) {
            LOG.warn(
                    "{} is overloaded: it now gets only as many requests as it can serve, those of known visitors first, and the rest get 503",
                    source);
        }
        fail(waiter, new Failure(Failure.Kind.NOT_ADMITTED, source + " is overloaded, and other requests went first"));
    }

    private static void fail(Waiter waiter, Failure why) {
        waiter.loop().execute(() -> waiter.permit().completeExceptionally(why));
    }

    private void admitWaiting(double now) {
        while (!queue.isEmpty() && hasRoom()) {
            Waiter next = queue.first();
            if (capacity.isTooLateAfter(now - next.since())) {
                refuse(next);
                continue;
            }
            queue.admit(next);
            Permit permit = new Permit(next.client(), next.loop(), now);
            next.loop().execute(() -> next.permit().complete(permit));
        }
    }

    private boolean isOverloaded() {
        return refused > refusedBeforeOverload;
    }

    /** A timer runs during a limit or an overload, since either must be able to move or end while no request comes or ends. */
    private void watch(Loop loop, double now) {
        if (!ticking && (!limit.isOpen() || isOverloaded())) {
            ticking = true;
            lastWait = now;
            loop.after(TICK, () -> tick(loop));
        }
    }

    private synchronized void tick(Loop loop) {
        double now = clock.getAsDouble();
        if (!queue.isEmpty()) {
            lastWait = now;
            if (!limit.isOpen()) {
                limit.relieve(now);
            }
            admitWaiting(now);
            refuseOverdue(now);
        }
        if (isOverloaded() && queue.isEmpty() && now - lastRefusedCame > QUIET) {
            LOG.warn("{} is no longer overloaded; {} requests were refused", source, refused - refusedBeforeOverload);
            refusedBeforeOverload = refused;
        }
        if (now - lastWait > QUIET) {
            limit.lift();
        }
        ticking = !limit.isOpen() || isOverloaded();
        if (ticking) {
            loop.after(TICK, () -> tick(loop));
        }
    }

    /** Under a limit a request may wait longer than was foreseen, since others overtake it, or since the limit is still being tried. */
    private void refuseOverdue(double now) {
        if (!limit.hasRoom()) {
            queue.waitingSinceBefore(now - 2 * patience).forEach(this::refuse);
        }
    }

    /** Returns how many requests the source may work on at once, or 0 for any number. */
    private int atOnce() {
        int most = described.capacity().orElse(0);
        return limit.isOpen() || (most > 0 && most < limit.value()) ? most : limit.value();
    }

    synchronized Status status() {
        return new Status(source, atOnce(), queue.size(), refused, isOverloaded(), !limit.isOpen() || refused > 0);
    }

    /** One admitted request's place. Closing it again does nothing. */
    private final class Permit implements Subscription {
        private final String client;
        private final Loop loop;

        private final Work work;
        private boolean closed;

        Permit(String client, Loop loop, double now) {
            this.client = client;
            this.loop = loop;
            capacity.begin();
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
                capacity.end(now - work.began);
                admitWaiting(now);
                watch(loop, now);
            }

            clients.used(client, now - work.began, now);
        }
    }
}
