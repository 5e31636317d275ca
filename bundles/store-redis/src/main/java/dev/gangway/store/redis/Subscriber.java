package dev.gangway.store.redis;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.io.Threads;
import dev.gangway.api.web.Failure;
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

    private final Endpoint endpoint;
    private final String channel;
    private final CountDownLatch tried = new CountDownLatch(1);
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile @Nullable RedisConnection subscribed;
    private volatile Optional<Failure> outage;

    Subscriber(Endpoint endpoint, String channel) {
        this.endpoint = endpoint;
        this.channel = channel;
        outage = Optional.of(new Failure(503, "Redis at " + endpoint.url() + " has not answered yet"));
    }

    /** Returns once the first attempt has ended, so that a node which says it is ready has its store. */
    void start(Listener listener) {
        Threads.named("redis-subscriber").newThread(() -> run(listener)).start();
        await(tried, Endpoint.PATIENCE);
    }

    /** Why Redis is down, if it is. */
    Optional<Failure> outage() {
        return outage;
    }

    @Override
    public void close() {
        closed.countDown();
        RedisConnection line = subscribed;
        if (line != null) {
            line.close();
        }
    }

    private void run(Listener listener) {
        Subscription pings = Threads.every(PING_PAUSE, "redis-ping", this::ping);
        try (pings) {
            do {
                try (RedisConnection line = new RedisConnection(endpoint)) {
                    subscribe(line, listener);
                    listen(line, listener);
                } catch (RuntimeException e) {
                    lose(endpoint.failure(e), listener);
                }
            } while (!await(closed, RETRY_PAUSE));
        }
    }

    private void subscribe(RedisConnection line, Listener listener) {
        // A server that is still loading its data takes a subscription, but not this.
        line.call(Command.PING);
        line.call(Command.SUBSCRIBE, channel);
        subscribed = line;
        listener.onGap();
        outage = Optional.empty();
        LOG.info("Redis at {} answers", endpoint.url());
        tried.countDown();
    }

    private void listen(RedisConnection line, Listener listener) {
        while (closed.getCount() > 0) {
            if (line.receive() instanceof List<?> push && push.size() == 3 && "message".equals(push.get(0))) {
                listener.onMessage(String.valueOf(push.get(2)));
            }
        }
    }

    private void lose(Failure failure, Listener listener) {
        subscribed = null;
        if (closed.getCount() == 0) {
            return;
        }
        Optional<Failure> before = outage;
        outage = Optional.of(failure);
        if (!before.map(Failure::getMessage).equals(Optional.of(failure.getMessage()))) {
            LOG.error("{}", failure.getMessage());
        }
        if (before.isEmpty()) {
            listener.onGap();
        }
        tried.countDown();
    }

    private void ping() {
        RedisConnection line = subscribed;
        if (line != null) {
            try {
                line.send(Command.PING);
            } catch (RuntimeException e) {
                // The listening thread reports it.
                line.close();
            }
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
