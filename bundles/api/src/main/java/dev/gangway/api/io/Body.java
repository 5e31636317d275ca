package dev.gangway.api.io;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/**
 * Bytes that are pulled a piece at a time. Nothing is produced faster than it is asked for, which is all the
 * back-pressure that Gangway needs.
 *
 * <p>A body has one reader, with one {@link #read} outstanding at most. Whoever holds it last closes it.
 */
public interface Body extends AutoCloseable {
    /** The length of a body that is known only once it has ended. */
    long UNKNOWN = -1;

    /** The whole length in bytes, or {@link #UNKNOWN}. */
    long length();

    /**
     * The next piece, or an empty buffer at the end. The piece is on the heap and is never reused, so the reader may keep
     * it, but must not write to it. A body that is cut short fails; it never just ends.
     */
    CompletableFuture<ByteBuffer> read();

    /** Releases the source and fails a read that is waiting. Any thread may call it, any number of times. */
    @Override
    void close();

    /** What {@link #read} yields at the end. */
    static ByteBuffer end() {
        return ByteBuffer.allocate(0);
    }
}
