package dev.gangway.internal.fastcgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;

/**
 * FastCGI's name-value pairs. A length is one byte, or four with the highest bit set.
 *
 * <pre>
 * | name length | value length | name ... | value ... |
 * </pre>
 */
public final class NameValuePairs {
    private NameValuePairs() {}

    /** Consumes a whole stream of pairs from a heap buffer, and gives each to {@code sink} as {@link Octets}. */
    public static void parse(ByteBuffer input, BiConsumer<String, String> sink) throws MalformedRecord {
        while (input.hasRemaining()) {
            int name = length(input);
            int value = length(input);
            sink.accept(string(input, name), string(input, value));
        }
    }

    /** One pair, from {@link Octets}. */
    static ByteBuffer encode(String name, String value) {
        ByteBuffer pair = ByteBuffer.allocate(8 + name.length() + value.length());
        putLength(pair, name.length());
        putLength(pair, value.length());
        return pair.put(Octets.bytes(name)).put(Octets.bytes(value)).flip();
    }

    private static void putLength(ByteBuffer out, int length) {
        if (length <= Byte.MAX_VALUE) {
            out.put((byte) length);
        } else {
            out.putInt(length | Integer.MIN_VALUE);
        }
    }

    private static int length(ByteBuffer input) throws MalformedRecord {
        require(input, 1);
        if (input.get(input.position()) >= 0) {
            return input.get();
        }
        require(input, 4);
        return input.getInt() & Integer.MAX_VALUE;
    }

    private static String string(ByteBuffer input, int length) throws MalformedRecord {
        require(input, length);
        int start = input.position();
        input.position(start + length);
        return length == 0 ? "" : new String(input.array(), input.arrayOffset() + start, length, ISO_8859_1);
    }

    private static void require(ByteBuffer input, int count) throws MalformedRecord {
        if (input.remaining() < count) {
            throw new MalformedRecord("a name-value pair runs past the end of its stream");
        }
    }
}
