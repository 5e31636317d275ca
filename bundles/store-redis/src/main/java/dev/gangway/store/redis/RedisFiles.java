package dev.gangway.store.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import dev.gangway.internal.store.SharedFiles;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import redis.clients.jedis.Protocol.Command;

/** Keeps each shared file in Redis as a string that expires, under {@code prefix} and its name. */
record RedisFiles(RedisConnectionPool calls, String prefix) implements SharedFiles {
    @Override
    public CompletableFuture<Void> put(String name, byte[] content, Duration lifetime) {
        return calls.submit(line -> {
                    line.call(Command.SET, prefix + name, new String(content, ISO_8859_1), "PX", millis(lifetime));
                    return true;
                })
                .thenRun(() -> {});
    }

    @Override
    public CompletableFuture<Boolean> renew(String name, Duration lifetime) {
        return calls.submit(
                line -> line.call(Command.PEXPIRE, prefix + name, millis(lifetime)) instanceof Long count && count > 0);
    }

    @Override
    public CompletableFuture<Optional<byte[]>> get(String name) {
        return calls.submit(line -> line.call(Command.GET, prefix + name) instanceof String content
                ? Optional.of(Octets.bytes(content))
                : Optional.empty());
    }

    private static String millis(Duration time) {
        return Long.toString(time.toMillis());
    }
}
