package dev.gangway.store.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.Connection;
import redis.clients.jedis.Protocol.Command;
import redis.clients.jedis.exceptions.JedisConnectionException;

/** One connection to Redis, logged in. It speaks RESP2 in {@link Octets}, and throws Jedis's unchecked exceptions. */
final class RedisConnection implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RedisConnection.class);

    private final Socket socket;
    private final Wire wire;
    private long lastAnswer;

    RedisConnection(Endpoint endpoint) {
        try {
            socket = endpoint.connect();
        } catch (IOException | GeneralSecurityException e) {
            throw new JedisConnectionException(e);
        }
        wire = new Wire(socket);
        try {
            logIn(endpoint.url());
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Sends a command, and returns the answer: octets, a {@code Long}, a list of these, or null. */
    @Nullable
    Object call(Command command, String... arguments) {
        send(command, arguments);
        return receive();
    }

    /** One thread may send while another receives. */
    void send(Command command, String... arguments) {
        wire.sendCommand(command, Stream.of(arguments).map(Octets::bytes).toArray(byte[][]::new));
        wire.flush();
    }

    @Nullable
    Object receive() {
        Object answer = wire.getUnflushedObject();
        lastAnswer = System.nanoTime();
        return octets(answer);
    }

    Duration silence() {
        return Duration.ofNanos(System.nanoTime() - lastAnswer);
    }

    boolean isClosed() {
        return socket.isClosed();
    }

    /** The value under {@code name} in an answer that lists names and values in turn. */
    static @Nullable Object field(@Nullable Object answer, String name) {
        if (answer instanceof List<?> list) {
            for (int i = 0; i + 1 < list.size(); i += 2) {
                if (name.equals(list.get(i))) {
                    return list.get(i + 1);
                }
            }
        }
        return null;
    }

    /** Any thread may close it, and so end a wait for an answer. */
    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            LOG.debug("closing a connection to Redis failed", e);
        }
    }

    private void logIn(RedisUrl url) {
        String password = url.password().reveal();
        if (!url.user().isEmpty()) {
            call(Command.AUTH, url.user(), password);
        } else if (!password.isEmpty()) {
            call(Command.AUTH, password);
        }
        if (url.database() != 0) {
            call(Command.SELECT, Integer.toString(url.database()));
        }
    }

    private static @Nullable Object octets(@Nullable Object answer) {
        if (answer instanceof List<?> list) {
            return list.stream().map(RedisConnection::octets).toList();
        }
        return answer instanceof byte[] bytes ? new String(bytes, ISO_8859_1) : answer;
    }

    /** Jedis flushes only when it is about to read, and a subscriber's PING is read by another thread. */
    private static final class Wire extends Connection {
        Wire(Socket socket) {
            super(() -> socket);
        }

        @Override
        public void flush() {
            super.flush();
        }
    }
}
