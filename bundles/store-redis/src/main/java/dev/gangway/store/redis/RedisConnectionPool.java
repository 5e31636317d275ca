package dev.gangway.store.redis;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.Threads;
import java.time.Duration;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;
import java.util.function.Function;
import redis.clients.jedis.Protocol.Command;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;

/**
 * The threads that wait for Redis, and their connections. While Redis is known to be down, a call fails at once.
 *
 * <p>A call that fails is never sent again: it may have been carried out, and a change would then be made twice.
 */
final class RedisConnectionPool implements AutoCloseable {
    private static final int THREADS = 16;
    private static final int QUEUE = 10_000;

    /** Redis's {@code timeout}, or a firewall, may have closed a connection that has been silent for so long. */
    private static final Duration TRUSTED_SILENCE = Duration.ofSeconds(1);

    private final Subscriber subscriber;
    private final ThreadPoolExecutor threads = Threads.pool("redis", THREADS, QUEUE);
    private final Deque<RedisConnection> idle = new ConcurrentLinkedDeque<>();
    private volatile Optional<Failure> refusal = Optional.empty();

    RedisConnectionPool(Subscriber subscriber) {
        this.subscriber = subscriber;
    }

    <T> CompletableFuture<T> submit(Function<RedisConnection, T> call) {
        Optional<Outage> down = subscriber.outage();
        if (down.isPresent()) {
            return failedFuture(down.get().failure());
        }
        long queued = System.nanoTime();
        try {
            return CompletableFuture.supplyAsync(() -> perform(call, queued), threads);
        } catch (RejectedExecutionException e) {
            return failedFuture(
                    threads.isShutdown()
                            ? new Failure(503, "the store has stopped; start the bundle dev.gangway.store-redis")
                            : overload());
        }
    }

    /** The error with which Redis has answered a call, as when it is full, unless a probe has passed since. */
    Optional<Failure> refusal() {
        return refusal;
    }

    /** If Redis is refusing, tries {@code call} to see whether it still is. It blocks. */
    void probe(Consumer<RedisConnection> call) {
        if (refusal.isPresent()) {
            submit(line -> {
                        call.accept(line);
                        refusal = Optional.empty();
                        return true;
                    })
                    .exceptionally(stillRefusing -> false)
                    .join();
        }
    }

    @Override
    public void close() {
        threads.shutdown();
    }

    private <T> T perform(Function<RedisConnection, T> call, long queued) {
        Primary primary = subscriber.primary();
        if (System.nanoTime() - queued > Endpoint.PATIENCE.toNanos()) {
            throw overload();
        }
        try {
            return use(take(primary), call);
        } catch (JedisException e) {
            Failure failure = primary.endpoint().failure(e);
            if (e instanceof JedisDataException) {
                refusal = Optional.of(failure);
            }
            throw failure;
        }
    }

    private <T> T use(RedisConnection line, Function<RedisConnection, T> call) {
        // After anything but a whole answer, the next one read might be meant for another visitor.
        boolean inStep = false;
        try {
            T result = call.apply(line);
            inStep = true;
            return result;
        } catch (Failure refused) {
            inStep = true;
            throw refused;
        } finally {
            if (inStep) {
                idle.push(line);
            } else {
                line.close();
            }
        }
    }

    private RedisConnection take(Primary primary) {
        RedisConnection line = idle.poll();
        while (line != null && line.isClosed()) {
            line = idle.poll();
        }
        if (line != null) {
            try {
                if (line.silence().compareTo(TRUSTED_SILENCE) > 0) {
                    line.call(Command.PING);
                }
                return line;
            } catch (JedisException closedMeanwhile) {
                line.close();
            }
        }
        return primary.connect();
    }

    private static Failure overload() {
        return new Failure(503, "too many calls are waiting for Redis; see what is slowing it");
    }
}
