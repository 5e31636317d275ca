package dev.gangway.store.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Protocol.Command;
import redis.clients.jedis.exceptions.JedisNoScriptException;

/** {@code store.lua}, which holds all that the store does inside Redis. */
final class StoreScript {
    private final String prefix;
    private final String source;
    private final String digest;

    StoreScript(String prefix) {
        this.prefix = prefix;
        try (InputStream in = requireNonNull(StoreScript.class.getResourceAsStream("store.lua"))) {
            byte[] bytes = in.readAllBytes();
            source = new String(bytes, ISO_8859_1);
            digest = HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(bytes));
        } catch (IOException | NoSuchAlgorithmException e) {
            throw new AssertionError("the bundle has the script, and every JDK has SHA-1", e);
        }
    }

    /** Calls one of its functions. */
    @Nullable
    Object call(RedisConnection line, String function, Object... arguments) {
        String[] words = Stream.concat(Stream.of(digest, "1", prefix, function), Stream.of(arguments))
                .map(Object::toString)
                .toArray(String[]::new);
        try {
            return line.call(Command.EVALSHA, words);
        } catch (JedisNoScriptException notYetKnown) {
            words[0] = source;
            return line.call(Command.EVAL, words);
        }
    }
}
