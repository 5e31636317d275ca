package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;

/** Bytes that go into a page as they are. Two are equal if their bytes are. */
public final class TextSlice implements Markup.Part {
    private final byte[] source;
    private final int from;
    private final int to;
    private final long digest;

    TextSlice(byte[] source, int from, int to) {
        this.source = source;
        this.from = from;
        this.to = to;
        this.digest = checksum(new CRC32C()) << 32 | checksum(new CRC32());
    }

    public static TextSlice of(byte[] bytes) {
        return new TextSlice(bytes, 0, bytes.length);
    }

    public ByteBuffer slice() {
        return ByteBuffer.wrap(source, from, length());
    }

    /** Returns the offset in its source at which the slice starts. */
    int from() {
        return from;
    }

    boolean isOf(byte[] array) {
        return source == array;
    }

    public int length() {
        return to - from;
    }

    /**
     * Returns a 64-bit checksum of the bytes, from which ETags are made. It joins CRC32C and CRC32, since processors
     * compute both in hardware.
     */
    public long digest() {
        return digest;
    }

    private long checksum(Checksum kind) {
        kind.update(source, from, length());
        return kind.getValue();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TextSlice text
                && digest == text.digest
                && Arrays.equals(source, from, to, text.source, text.from, text.to);
    }

    @Override
    public int hashCode() {
        return Long.hashCode(digest);
    }

    @Override
    public String toString() {
        return new String(source, from, length(), UTF_8);
    }
}
