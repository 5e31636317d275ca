package dev.gangway.pgi.wire;

import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes one block of headers in PGI's wire format, with folded keys and CRLF as the line end. */
public final class BlockWriter {
    private byte[] bytes = new byte[1024];
    private int size;

    /**
     * Adds a line. The key may be in any spelling. The value is {@link Octets}, and must pass {@link Block#canCarry}.
     */
    public void line(String key, String value) {
        if (!Block.canCarry(value)) {
            throw new IllegalArgumentException(key + " holds a line end or a NUL");
        }
        int most = size + key.length() + value.length() + ": \r\n\r\n".length();
        if (most > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * most);
        }
        byte[] into = bytes;
        int at = size;
        for (int i = 0; i < key.length(); i++) {
            char c = key.charAt(i);
            into[at++] = (byte) (c == '_' ? '-' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
        }
        into[at++] = ':';
        into[at++] = ' ';
        for (int i = 0; i < value.length(); i++) {
            into[at++] = (byte) value.charAt(i);
        }
        size = at;
        endLine();
    }

    /** Ends the block. */
    public ByteBuffer finish() {
        endLine();
        return ByteBuffer.wrap(bytes, 0, size);
    }

    private void endLine() {
        bytes[size++] = '\r';
        bytes[size++] = '\n';
    }
}
