package dev.gangway.api.io;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A body that is all in memory. A listener can send its {@link #slices} and the response head in one write. */
public final class Bytes implements Body {
    private final List<ByteBuffer> slices;
    private final long length;
    private final @Nullable Provenance provenance;
    private int next;

    /** What the maker of a body says about where its slices came from. Gangway's own bundles use it to compress each slice only once. */
    public interface Provenance {}

    private Bytes(List<ByteBuffer> slices, @Nullable Provenance provenance) {
        this.provenance = provenance;
        this.slices = slices;
        long total = 0;
        for (ByteBuffer slice : slices) {
            total += slice.remaining();
        }
        this.length = total;
    }

    public static Bytes empty() {
        return of(List.of());
    }

    public static Bytes of(byte[] bytes) {
        return of(List.of(ByteBuffer.wrap(bytes)));
    }

    /** The body takes the buffers over: its reader may move their positions. */
    public static Bytes of(List<ByteBuffer> slices) {
        return new Bytes(slices, null);
    }

    /** The same, with what is known of the slices. */
    public static Bytes of(List<ByteBuffer> slices, Provenance provenance) {
        return new Bytes(slices, provenance);
    }

    public @Nullable Provenance provenance() {
        return provenance;
    }

    /** Every slice, for a reader that takes them all instead of calling {@link #read}. */
    public List<ByteBuffer> slices() {
        return slices;
    }

    /** What has not been consumed. It is a copy only if it has to be, so do not write to it. */
    @SuppressWarnings("ByteBufferBackingArray") // Only a slice that is all of its array gives that away.
    public byte[] toArray() {
        if (slices.size() == 1 && slices.get(0).remaining() == slices.get(0).array().length) {
            return slices.get(0).array();
        }
        ByteBuffer all = ByteBuffer.allocate(Math.toIntExact(length));
        slices.forEach(slice -> all.put(slice.duplicate()));
        return all.hasRemaining() ? Arrays.copyOf(all.array(), all.position()) : all.array();
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        while (next < slices.size()) {
            ByteBuffer slice = slices.get(next++);
            if (slice.hasRemaining()) {
                return completedFuture(slice);
            }
        }
        return completedFuture(Body.end());
    }

    @Override
    public void close() {}
}
