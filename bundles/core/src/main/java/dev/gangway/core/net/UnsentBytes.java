package dev.gangway.core.net;

import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.internal.io.LoopSocket;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a link has been given to write, and the kernel has not taken yet. */
final class UnsentBytes {
    private final Deque<ByteBuffer> buffers = new ArrayDeque<>();

    /** It is there while a write waits. */
    private @Nullable MemoryAccount memory;

    boolean isEmpty() {
        return buffers.isEmpty();
    }

    void add(List<ByteBuffer> more) {
        buffers.addAll(more);
    }

    /** Pins these until everything has been sent, and tells whether there was room. */
    boolean hold(List<ByteBuffer> waiting, Loop loop, Runnable cut) {
        if (memory == null) {
            memory = MemoryBudget.HEAP.open(MemoryUse.REPLY, loop, cut);
        }
        return memory.tryPin(waiting);
    }

    /** Tells whether all has gone. It gathers in the socket's direct buffer, since the JDK would copy each slice into a buffer of its own. */
    boolean sendTo(LoopSocket socket) throws IOException {
        ByteBuffer direct = socket.scratch();
        while (!buffers.isEmpty()) {
            direct.clear();
            for (ByteBuffer buffer : buffers) {
                int count = Math.min(buffer.remaining(), direct.remaining());
                direct.put(direct.position(), buffer, buffer.position(), count).position(direct.position() + count);
                if (!direct.hasRemaining()) {
                    break;
                }
            }
            consume(socket.write(direct.flip()));
            if (direct.hasRemaining()) {
                return false;
            }
        }
        clear();
        return true;
    }

    private void consume(int sent) {
        int rest = sent;
        while (!buffers.isEmpty() && buffers.getFirst().remaining() <= rest) {
            rest -= buffers.removeFirst().remaining();
        }
        if (rest > 0) {
            ByteBuffer part = buffers.removeFirst();
            buffers.addFirst(part.slice(part.position() + rest, part.remaining() - rest));
        }
    }

    void clear() {
        buffers.clear();
        if (memory != null) {
            memory.close();
            memory = null;
        }
    }
}
