package dev.gangway.store.redis;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.Protocol.Command;

/**
 * The connection that listens to a channel, and so also knows whether Redis is up. Redis delivers every message to a
 * connection or closes it, so messages can be missed only across a reconnection. A steady PING turns a partition that
 * drops packets in silence into a timeout.
 */
final class Subscriber implements AutoCloseable {
    /** Told on the subscriber's thread. */
    interface Listener {
        void onMessage(String message);

        /** The subscription has been lost, or made: messages may be missed from now on, or may have been. */
        void onGap();
    }

    private static final Logger LOG = LoggerFactory.getLogger(Subscriber.class);
    private static final Duration PING_PAUSE = Duration.ofMillis(500);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(250);

    private final Locator locator;
    private final String channel;
    private final CountDownLatch tried = new CountDownLatch(1);
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile @Nullable RedisConnection subscribed;
    private volatile @Nullable Primary primary;
    private volatile Optional<Outage> outage = Optional.of(new Outage(new Failure(503, "Redis has not answered yet")));

    Subscriber(Locator locator, String channel) {
        this.locator = locator;
        this.channel = channel;
    }

    /** Returns once the first attempt has ended, so that a node which says it is ready has its store. */
    void start(Listener listener) {
        Threads.named("redis-subscriber").newThread(() -> run(listener)).start();
        await(tried, Endpoint.PATIENCE);
    }

    /** Why Redis is down, if it is. */
    Optional<Outage> outage() {
        return outage;
    }

    /** Where the latest subscription was made. */
    String address() {
        Primary server = primary;
        return server == null ? "" : server.endpoint().url().toString();
    }

    /** The server that is subscribed to. Throws a 503 {@link Failure} while there is none. */
    Primary primary() {
        outage.ifPresent(down -> {
            throw down.failure();
        });
        return requireNonNull(primary);
    }

    @Override
    public void close() {
        closed.countDown();
        Outage stopped =
                new Outage(new Failure(503, "the store has stopped; start the bundle dev.gangway.store-redis"));
        outage = Optional.of(stopped);
        Optional.ofNullable(primary).ifPresent(server -> server.leave(stopped));
    }

    private void run(Listener listener) {
        Subscription pings = Threads.every(PING_PAUSE, "redis-ping", this::ping);
        try (pings) {
            do {
                try {
                    attend(new Primary(locator.primary()), listener);
                } catch (Failure unknown) {
                    lose(new Outage(unknown), listener);
                }
            } while (!await(closed, RETRY_PAUSE));
        }
    }

    private void attend(Primary server, Listener listener) {
        try (RedisConnection line = server.connect()) {
            // A server that is still loading its data takes a subscription, but not this.
            line.call(Command.PING);
            server.checkRole(line);
            line.call(Command.SUBSCRIBE, channel);
            primary = server;
            subscribed = line;
            listener.onGap();
            outage = Optional.empty();
            LOG.info("Redis at {} answers", server.endpoint().url());
            tried.countDown();
            listen(line, listener);
        } catch (RuntimeException e) {
            lose(server.leave(new Outage(server.endpoint().failure(e))), listener);
        }
    }

    private void listen(RedisConnection line, Listener listener) {
        while (closed.getCount() > 0) {
            if (line.receive() instanceof List<?> push && push.size() == 3 && "message".equals(push.get(0))) {
                listener.onMessage(String.valueOf(push.get(2)));
            }
        }
    }

    private void lose(Outage now, Listener listener) {
        subscribed = null;
        if (closed.getCount() == 0) {
            return;
        }
        Optional<Outage> before = outage;
        outage = Optional.of(now);
        String message = now.failure().getMessage();
        if (before.filter(known -> known.failure().getMessage().equals(message)).isEmpty()) {
            LOG.error("{}", message);
        }
        if (before.isEmpty()) {
            listener.onGap();
        }
        tried.countDown();
    }

    private void ping() {
        RedisConnection line = subscribed;
        Primary server = primary;
        if (line == null || server == null) {
            return;
        }
        try {
            Endpoint named = locator.primary();
            if (!named.equals(server.endpoint())) {
                throw new Failure(
                        503, "the primary has moved from " + server.endpoint().url() + " to " + named.url());
            }
            line.send(Command.PING);
        } catch (RuntimeException e) {
            // The listening thread reports it.
            server.leave(new Outage(server.endpoint().failure(e)));
        }
    }

    private static boolean await(CountDownLatch latch, Duration patience) {
        try {
            return latch.await(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return true;
        }
    }
}
