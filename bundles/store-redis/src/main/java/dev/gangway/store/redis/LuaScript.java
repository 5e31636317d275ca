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

/** One of the bundle's scripts. Its only key is the prefix of all that it uses. */
final class LuaScript {
    private final String prefix;
    private final String source;
    private final String digest;

    LuaScript(String name, String prefix) {
        this.prefix = prefix;
        try (InputStream in = requireNonNull(LuaScript.class.getResourceAsStream(name))) {
            byte[] bytes = in.readAllBytes();
            source = new String(bytes, ISO_8859_1);
            digest = HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(bytes));
        } catch (IOException | NoSuchAlgorithmException e) {
            throw new AssertionError("the bundle has the script, and every JDK has SHA-1", e);
        }
    }

    /** Runs it by its digest, if the server has seen it before. */
    @Nullable
    Object call(RedisConnection line, Object... arguments) {
        try {
            return line.call(Command.EVALSHA, words(digest, arguments));
        } catch (JedisNoScriptException notYetKnown) {
            return callBySource(line, arguments);
        }
    }

    @Nullable
    Object callBySource(RedisConnection line, Object... arguments) {
        return line.call(Command.EVAL, words(source, arguments));
    }

    private String[] words(String script, Object[] arguments) {
        return Stream.concat(Stream.of(script, "1", prefix), Stream.of(arguments))
                .map(Object::toString)
                .toArray(String[]::new);
    }
}
