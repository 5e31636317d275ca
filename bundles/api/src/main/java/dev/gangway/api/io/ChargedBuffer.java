package dev.gangway.api.io;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Gathers bytes in memory, and charges each array to an account before making it. It grows by adding arrays, so growing
 * copies nothing, and a source that yields a byte at a time does not cost a buffer each. One thread uses it at a time.
 */
public final class ChargedBuffer {
    private static final int CHUNK = 64 * 1024;

    /** A buffer's own fields, and its array's header. */
    private static final int OVERHEAD = 80;

    private final MemoryAccount account;
    private final Deque<ByteBuffer> chunks = new ArrayDeque<>(1);
    private long size;
    private long charged;

    public ChargedBuffer(MemoryAccount account) {
        this.account = account;
    }

    public long size() {
        return size;
    }

    /** Copies a piece, and leaves it as it is. Throws {@link MemoryShortage}, having taken none of it, if there is no room. */
    public void append(ByteBuffer piece) {
        int count = piece.remaining();
        ByteBuffer last = chunks.peekLast();
        int fits = last == null ? 0 : Math.min(count, last.remaining());
        if (fits < count) {
            ByteBuffer next = allocate((int) Math.max(count - fits, Math.min(size, CHUNK)));
            chunks.add(next.put(piece.slice(piece.position() + fits, count - fits)));
        }
        if (last != null) {
            last.put(piece.slice(piece.position(), fits));
        }
        size += count;
    }

    /** All of it in one array, which stays charged until {@link #clear}. Throws {@link MemoryShortage} if there is no room. */
    @SuppressWarnings("ByteBufferBackingArray") // The one chunk is full, and is all of its array.
    public byte[] join() {
        if (chunks.size() != 1 || chunks.getFirst().hasRemaining()) {
            long before = charged;
            ByteBuffer whole = allocate(Math.toIntExact(size));
            slices().forEach(whole::put);
            chunks.clear();
            chunks.add(whole);
            release(before);
        }
        return chunks.getFirst().array();
    }

    /** All of it, uncopied. It stays charged until {@link #clear}. */
    public List<ByteBuffer> slices() {
        return chunks.stream().map(chunk -> chunk.duplicate().flip()).toList();
    }

    /** A body that yields all of this and then {@code rest}. Each piece stops being charged here as its reader takes it. It fails once this is cleared. */
    public Body followedBy(Body rest, long length) {
        long whole = size;
        return new Body() {
            @Override
            public long length() {
                return length;
            }

            @Override
            public CompletableFuture<ByteBuffer> read() {
                if (size != whole) {
                    return failedFuture(new MemoryShortage());
                }
                ByteBuffer chunk = chunks.poll();
                if (chunk == null) {
                    return rest.read();
                }
                release(chunk.capacity() + OVERHEAD);
                return chunk.position() > 0 ? completedFuture(chunk.flip()) : read();
            }

            @Override
            public void close() {
                rest.close();
            }
        };
    }

    public void clear() {
        chunks.clear();
        size = 0;
        release(charged);
    }

    private ByteBuffer allocate(int capacity) {
        account.charge((long) capacity + OVERHEAD);
        charged += capacity + OVERHEAD;
        return ByteBuffer.allocate(capacity);
    }

    private void release(long bytes) {
        charged -= bytes;
        account.release(bytes);
    }
}
