package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.internal.memory.HeapSize;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;

/** Bytes that go into a page as they are. Two are equal if their bytes are. */
public final class TextSlice implements Markup.Part {
    /** The bytes of the heap that a slice takes beside its source. */
    public static final int BYTES = HeapSize.ofObject(1, 16);

    private final byte[] source;
    private final int from;
    private final int to;
    private final long digest;

    /** This is made when it is first asked for. Two threads may each make one, which only costs a second deflating. */
    private @Nullable Object identity;

    /** The identity of a slice that is cut from another. */
    private record Cut(Object whole, int from, int to) {}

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

    /** Returns the part of this slice between two offsets in its source. Such parts have equal identities if their offsets are equal. */
    TextSlice cut(int start, int end) {
        TextSlice part = new TextSlice(source, start, end);
        part.identity = new Cut(identity(), start, end);
        return part;
    }

    /** Returns an object that stands for this very slice, and does not keep its bytes alive. Its deflated form is kept under that. */
    public Object identity() {
        Object known = identity;
        if (known == null) {
            known = new Object();
            identity = known;
        }
        return known;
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
