package dev.gangway.store.redis;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Threads;
import dev.gangway.api.web.Failure;
import java.time.Duration;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import redis.clients.jedis.Protocol.Command;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;

/**
 * The threads that wait for Redis, and their connections. While Redis is known to be down, a call fails at once.
 *
 * <p>A call that fails is never sent again: it may have been carried out, and a change would then be made twice.
 */
final class ConnectionPool implements AutoCloseable {
    private static final int THREADS = 16;
    private static final int QUEUE = 10_000;

    /** Redis's {@code timeout}, or a firewall, may have closed a connection that has been silent for so long. */
    private static final Duration TRUSTED_SILENCE = Duration.ofSeconds(1);

    private final Endpoint endpoint;
    private final Supplier<Optional<Failure>> outage;
    private final ThreadPoolExecutor threads = Threads.pool("redis", THREADS, QUEUE);
    private final Deque<RedisConnection> idle = new ConcurrentLinkedDeque<>();
    private volatile boolean refusing;

    ConnectionPool(Endpoint endpoint, Supplier<Optional<Failure>> outage) {
        this.endpoint = endpoint;
        this.outage = outage;
    }

    <T> CompletableFuture<T> submit(Function<RedisConnection, T> call) {
        Optional<Failure> down = outage.get();
        if (down.isPresent()) {
            return failedFuture(down.get());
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

    /** Whether Redis has answered a call with an error, as when it is full or read-only, and no probe has passed since. */
    boolean isRefusing() {
        return refusing;
    }

    /** If Redis is refusing, tries {@code call} to see whether it still is. It blocks. */
    void probe(Consumer<RedisConnection> call) {
        if (refusing) {
            submit(line -> {
                        call.accept(line);
                        refusing = false;
                        return true;
                    })
                    .exceptionally(stillRefusing -> false)
                    .join();
        }
    }

    /** Closes the connections that are not in use. */
    void hangUp() {
        for (RedisConnection line = idle.poll(); line != null; line = idle.poll()) {
            line.close();
        }
    }

    /** The calls that are waiting are still made. */
    @Override
    public void close() {
        threads.shutdown();
        hangUp();
    }

    private <T> T perform(Function<RedisConnection, T> call, long queued) {
        outage.get().ifPresent(down -> {
            throw down;
        });
        if (System.nanoTime() - queued > Endpoint.PATIENCE.toNanos()) {
            throw overload();
        }
        try {
            return use(take(), call);
        } catch (JedisException e) {
            if (e instanceof JedisDataException) {
                refusing = true;
            }
            throw endpoint.failure(e);
        }
    }

    private <T> T use(RedisConnection line, Function<RedisConnection, T> call) {
        // After anything but a whole answer, the next one read might be meant for another visitor.
        boolean inStep = false;
        try {
            T result = call.apply(line);
            inStep = true;
            return result;
        } catch (Failure refusal) {
            inStep = true;
            throw refusal;
        } finally {
            if (inStep) {
                idle.push(line);
            } else {
                line.close();
            }
            if (threads.isShutdown()) {
                hangUp();
            }
        }
    }

    private RedisConnection take() {
        RedisConnection line = idle.poll();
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
        return new RedisConnection(endpoint);
    }

    private Failure overload() {
        return new Failure(
                503, "too many calls are waiting for Redis at " + endpoint.url() + "; see what is slowing it");
    }
}
