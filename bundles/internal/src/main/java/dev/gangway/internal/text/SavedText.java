package dev.gangway.internal.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Optional;

/** Text files as people save them: UTF-8 with or without a byte-order mark, or UTF-16 in either order. */
public final class SavedText {
    private SavedText() {}

    /** The encoding that the first bytes give away: by a byte-order mark, or by the NULs of UTF-16. */
    public static Optional<Charset> markedCharset(byte[] bytes) {
        if (startsWith(bytes, 0xef, 0xbb, 0xbf)) {
            return Optional.of(UTF_8);
        }
        boolean wide = bytes.length >= 4;
        if (startsWith(bytes, 0xff, 0xfe) || (wide && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0)) {
            return Optional.of(UTF_16LE);
        }
        if (startsWith(bytes, 0xfe, 0xff) || (wide && bytes[1] != 0 && bytes[0] == 0 && bytes[2] == 0)) {
            return Optional.of(UTF_16BE);
        }
        return Optional.empty();
    }

    /** The text without its byte-order mark; empty if the bytes are neither UTF-8 nor UTF-16. */
    public static Optional<String> decode(byte[] bytes) {
        try {
            CharsetDecoder strict = markedCharset(bytes).orElse(UTF_8).newDecoder();
            String text = strict.decode(ByteBuffer.wrap(bytes)).toString();
            return Optional.of(text.startsWith("\uFEFF") ? text.substring(1) : text);
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    /** The line, from 1, that holds the first byte that is not UTF-8. */
    public static int firstBadLine(byte[] bytes) {
        CharBuffer good = CharBuffer.allocate(bytes.length);
        UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes), good, true);
        return 1 + (int) good.flip().chars().filter(c -> c == '\n').count();
    }

    private static boolean startsWith(byte[] bytes, int... prefix) {
        for (int i = 0; i < prefix.length; i++) {
            if (i == bytes.length || bytes[i] != (byte) prefix[i]) {
                return false;
            }
        }
        return true;
    }
}
