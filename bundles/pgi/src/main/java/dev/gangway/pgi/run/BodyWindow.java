package dev.gangway.pgi.run;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.memory.MemoryAccount;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** The bytes of a body from some offset up to the last that has arrived, charged to an account. One thread uses it. */
final class BodyWindow {
    private static final int CHUNK = 64 * 1024;

    private final MemoryAccount memory;

    /** Each chunk is listed under the offset of its first byte in the body, and is filled up to its position. */
    private final NavigableMap<Long, ByteBuffer> chunks = new TreeMap<>();

    private long end;

    BodyWindow(MemoryAccount memory) {
        this.memory = memory;
    }

    /** Returns how many bytes of the body have arrived. */
    long end() {
        return end;
    }

    /** Makes room for the next bytes, or throws {@link MemoryShortage}. A body whose whole length is reserved at first is never joined. */
    void reserve(int capacity) {
        memory.charge(capacity);
        chunks.put(end, ByteBuffer.allocate(capacity));
    }

    /** Copies the next piece, or throws {@link MemoryShortage}. */
    void append(ByteBuffer piece) {
        ByteBuffer rest = piece.duplicate();
        while (rest.hasRemaining()) {
            if (chunks.isEmpty() || !chunks.lastEntry().getValue().hasRemaining()) {
                reserve((int) Math.min(CHUNK, Math.max(end, rest.remaining())));
            }
            ByteBuffer last = chunks.lastEntry().getValue();
            int count = Math.min(rest.remaining(), last.remaining());
            last.put(rest.slice(rest.position(), count));
            rest.position(rest.position() + count);
            end += count;
        }
    }

    /**
     * Returns the first piece of the bytes between two offsets. It is a copy, because a slice in the hands of a stalled connection would keep
     * a large array alive after its charge has ended.
     */
    ByteBuffer copy(long from, long to) {
        Map.Entry<Long, ByteBuffer> chunk = requireNonNull(chunks.floorEntry(from));
        int start = (int) (from - chunk.getKey());
        byte[] piece = new byte
                [(int) Math.min(Math.min(CHUNK, to - from), chunk.getValue().position() - start)];
        chunk.getValue().get(start, piece);
        return ByteBuffer.wrap(piece);
    }

    /**
     * Returns the whole body in one array, or nothing if there is no room to join it. Nothing may have been dropped. The array is pinned,
     * so it is paid for once when the cache holds it too.
     */
    @SuppressWarnings("ByteBufferBackingArray") // The one chunk is full, and is all of its array.
    Optional<byte[]> join() {
        if (chunks.size() != 1 || chunks.firstEntry().getValue().hasRemaining()) {
            if (!memory.tryCharge(end)) {
                return Optional.empty();
            }
            ByteBuffer whole = ByteBuffer.allocate(Math.toIntExact(end));
            chunks.values().forEach(chunk -> whole.put(chunk.duplicate().flip()));
            clear();
            chunks.put(0L, whole);
        }
        byte[] array = chunks.firstEntry().getValue().array();
        memory.release(array.length);
        memory.pin(array, array.length);
        return Optional.of(array);
    }

    /** Drops the chunks that lie wholly before an offset, and tells whether there were any. */
    boolean dropBefore(long offset) {
        int before = chunks.size();
        while (!chunks.isEmpty()
                && chunks.firstKey() + chunks.firstEntry().getValue().capacity() <= offset) {
            memory.release(chunks.pollFirstEntry().getValue().capacity());
        }
        return chunks.size() < before;
    }

    void clear() {
        dropBefore(Long.MAX_VALUE);
    }
}
