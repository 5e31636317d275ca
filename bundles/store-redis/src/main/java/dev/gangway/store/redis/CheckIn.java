package dev.gangway.store.redis;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.Failure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.Protocol.Command;
import redis.clients.jedis.exceptions.JedisDataException;

/** A node's calls of {@code check-in.lua}, on a connection of their own so that busy sessions cannot delay them. For one thread. */
final class CheckIn {
    private static final Logger LOG = LoggerFactory.getLogger(CheckIn.class);

    /** Longer than a node takes to notice that it has lost Redis, and to find it again. */
    private static final Duration SILENCE = Duration.ofSeconds(5);

    private final Subscriber subscriber;
    private final String prefix;
    private final LuaScript script;
    private final String channel;
    private final String node;
    private final String predecessor;
    private @Nullable RedisConnection connection;
    private volatile long sessions;
    private volatile Optional<Failure> refusal = Optional.empty();

    CheckIn(Subscriber subscriber, String prefix, String channel, String node, String predecessor) {
        this.subscriber = subscriber;
        this.prefix = prefix;
        this.script = new LuaScript("check-in.lua", prefix);
        this.channel = channel;
        this.node = node;
        this.predecessor = predecessor;
    }

    /** Publishes {@code purges}, which follow the {@code before} that the node had made. Throws a 503 {@link Failure}. */
    void send(long before, List<Purge> purges) {
        List<?> answer = call((primary, line) -> {
            primary.checkRole(line);
            List<Object> arguments = new ArrayList<>(List.of(
                    channel,
                    node,
                    predecessor,
                    before,
                    SILENCE.toMillis(),
                    primary.age().compareTo(SILENCE) > 0));
            purges.forEach(purge -> arguments.add(new PurgeMessage(node, purge).format()));
            // By its source, so that Redis's statistics of EVALSHA count only what visitors cause.
            return (List<?>) requireNonNull(script.callBySource(line, arguments.toArray()));
        });
        sessions = (Long) answer.get(0);
        if (answer.get(1).equals(1L)) {
            LOG.info("purges of this node may have been lost, so every node has now emptied its cache");
        }
        for (Object silent : answer.subList(2, answer.size())) {
            List<?> pair = (List<?>) silent;
            LOG.warn(
                    "the node {} has been silent for {} and may have purged, so every node has now emptied its cache;"
                            + " start it again, or let it reach Redis",
                    pair.get(0),
                    Units.age(Duration.ofMillis((Long) pair.get(1))));
        }
    }

    /** Tells the other nodes to expect nothing more of this one. Throws a 503 {@link Failure}. */
    void leave() {
        call((primary, line) -> requireNonNull(line.call(Command.HDEL, prefix + "nodes", node)));
    }

    /** How many sessions were live at the last check-in. */
    long sessions() {
        return sessions;
    }

    /** The error with which Redis answered the last check-in, if it did. */
    Optional<Failure> refusal() {
        return refusal;
    }

    private <T> T call(BiFunction<Primary, RedisConnection, T> call) {
        Primary primary = subscriber.primary();
        try {
            RedisConnection line = connection == null || connection.isClosed() ? primary.connect() : connection;
            connection = line;
            T result = call.apply(primary, line);
            refusal = Optional.empty();
            return result;
        } catch (JedisDataException e) {
            if (String.valueOf(e.getMessage()).contains("READONLY")) {
                throw primary.leave(Outage.demoted(primary.endpoint())).failure();
            }
            Failure failure = primary.endpoint().failure(e);
            if (refusal.isEmpty()) {
                LOG.error("purges cannot be sent: {}", failure.getMessage());
            }
            refusal = Optional.of(failure);
            throw failure;
        } catch (RuntimeException e) {
            throw primary.leave(new Outage(primary.endpoint().failure(e))).failure();
        }
    }
}
