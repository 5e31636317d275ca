package dev.gangway.store.redis;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Protocol.Command;
import redis.clients.jedis.exceptions.JedisDataException;

/**
 * The server that a node uses, for as long as one subscription to it lasts. Every connection is made through this and ends
 * with it, so a node never writes to one server while it listens to another.
 */
final class Primary {
    private final Endpoint endpoint;
    private final long since = System.nanoTime();
    private final Set<RedisConnection> connections = ConcurrentHashMap.newKeySet();
    private final AtomicReference<@Nullable Outage> ending = new AtomicReference<>();

    Primary(Endpoint endpoint) {
        this.endpoint = endpoint;
    }

    Endpoint endpoint() {
        return endpoint;
    }

    Duration age() {
        return Duration.ofNanos(System.nanoTime() - since);
    }

    RedisConnection connect() {
        RedisConnection line = new RedisConnection(endpoint);
        connections.removeIf(RedisConnection::isClosed);
        connections.add(line);
        if (ending.get() != null) {
            line.close();
        }
        return line;
    }

    /** Leaves the server, and throws, if it has become a replica. Such a server still takes subscriptions and messages. */
    void checkRole(RedisConnection line) {
        if (isReplica(line)) {
            throw leave(Outage.demoted(endpoint)).failure();
        }
    }

    /** Closes every connection. Returns the first reason that was given, since the later ones follow from it. */
    Outage leave(Outage reason) {
        Outage earlier = ending.compareAndExchange(null, reason);
        connections.forEach(RedisConnection::close);
        return earlier == null ? reason : earlier;
    }

    /** ROLE and INFO are among the {@code @dangerous} commands, which the site's user may be denied. HELLO never is. */
    private static boolean isReplica(RedisConnection line) {
        try {
            return "replica".equals(RedisConnection.field(line.call(Command.HELLO), "role"));
        } catch (JedisDataException renamedAway) {
            // A replica is then found out by the writes that it refuses.
            return false;
        }
    }
}
