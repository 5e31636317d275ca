package dev.gangway.store.redis;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.text.Octets;
import dev.gangway.internal.io.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.Protocol.Command;

/** One sentinel. It is asked on a thread of its own, so that one which has gone silent delays no other. */
final class Sentinel implements AutoCloseable {
    /** Where it says the primary is. The epoch rises with each failover. */
    record Answer(long epoch, String host, int port) {}

    private static final Logger LOG = LoggerFactory.getLogger(Sentinel.class);
    private static final Duration PAUSE = Duration.ofMillis(250);

    private final Endpoint endpoint;
    private final String name;
    private final CompletableFuture<Void> tried = new CompletableFuture<>();
    private final Subscription asker;
    private volatile Optional<Answer> answer = Optional.empty();
    private volatile @Nullable RedisConnection connection;
    private volatile boolean closed;
    private String complaint = "";

    Sentinel(Endpoint endpoint, String name) {
        this.endpoint = endpoint;
        this.name = Octets.of(name);
        asker = Threads.every(PAUSE, "redis-sentinel", this::poll);
    }

    /** Its latest answer, unless it has failed since. */
    Optional<Answer> answer() {
        return answer;
    }

    CompletableFuture<Void> tried() {
        return tried;
    }

    @Override
    public void close() {
        closed = true;
        asker.close();
        hangUp();
    }

    private void poll() {
        try {
            RedisConnection line = connection;
            if (line == null || line.isClosed()) {
                line = new RedisConnection(endpoint);
                connection = line;
            }
            answer = Optional.of(ask(line));
            if (!complaint.isEmpty()) {
                complaint = "";
                LOG.info("the sentinel at {} answers", endpoint.url());
            }
        } catch (RuntimeException e) {
            answer = Optional.empty();
            hangUp();
            complain(Endpoint.cause(e));
        }
        tried.complete(null);
        if (closed) {
            hangUp();
        }
    }

    /** The epoch is read first, so that the address is never older than it. During a failover, MASTER's own address is. */
    private Answer ask(RedisConnection line) {
        Object epoch = RedisConnection.field(line.call(Command.SENTINEL, "MASTER", name), "config-epoch");
        List<?> address = (List<?>) requireNonNull(line.call(Command.SENTINEL, "GET-MASTER-ADDR-BY-NAME", name));
        return new Answer(
                Long.parseLong(String.valueOf(epoch)),
                String.valueOf(address.get(0)),
                Integer.parseInt(String.valueOf(address.get(1))));
    }

    private void complain(String cause) {
        if (!closed && !cause.equals(complaint)) {
            complaint = cause;
            LOG.warn(
                    "the sentinel at {} cannot be used ({}); {}",
                    endpoint.url(),
                    cause,
                    cause.startsWith("NOAUTH")
                            ? "in store.sentinels, write it like \"redis://:PASSWORD@HOST:PORT\""
                            : "check that it runs, and store.sentinels and store.primary");
        }
    }

    private void hangUp() {
        RedisConnection line = connection;
        if (line != null) {
            line.close();
        }
    }
}
