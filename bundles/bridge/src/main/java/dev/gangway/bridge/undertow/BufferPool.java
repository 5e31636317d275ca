package dev.gangway.bridge.undertow;

import io.undertow.connector.ByteBufferPool;
import io.undertow.connector.PooledByteBuffer;
import io.undertow.server.DefaultByteBufferPool;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Undertow's buffers, of which each thread keeps a few. Undertow's own pool does that too, but behind a lock that all
 * threads share, and that each request would take four times.
 */
final class BufferPool implements ByteBufferPool {
    private final ByteBufferPool shared;
    private final int mostOwn;
    private final ThreadLocal<Deque<PooledByteBuffer>> own = ThreadLocal.withInitial(ArrayDeque::new);

    /** Of the buffers that are not in use, each thread keeps {@code mostOwn}, and {@code mostShared} more are kept for all. */
    BufferPool(int bufferSize, int mostShared, int mostOwn) {
        this.shared = new DefaultByteBufferPool(true, bufferSize, mostShared, 0);
        this.mostOwn = mostOwn;
    }

    @Override
    public PooledByteBuffer allocate() {
        PooledByteBuffer kept = own.get().pollLast();
        PooledByteBuffer lent = kept == null ? shared.allocate() : kept;
        lent.getBuffer().clear();
        return new Loan(lent);
    }

    @Override
    public ByteBufferPool getArrayBackedPool() {
        return shared.getArrayBackedPool();
    }

    @Override
    public int getBufferSize() {
        return shared.getBufferSize();
    }

    @Override
    public boolean isDirect() {
        return shared.isDirect();
    }

    @Override
    public void close() {
        shared.close();
    }

    /** One use of a buffer. Undertow may close it twice, by when the buffer may be another connection's. */
    private final class Loan implements PooledByteBuffer {
        private final PooledByteBuffer lent;
        private final AtomicBoolean open = new AtomicBoolean(true);

        Loan(PooledByteBuffer lent) {
            this.lent = lent;
        }

        @Override
        public ByteBuffer getBuffer() {
            if (!isOpen()) {
                throw new IllegalStateException("the buffer has been given back");
            }
            return lent.getBuffer();
        }

        @Override
        public boolean isOpen() {
            return open.get();
        }

        @Override
        public void close() {
            if (!open.getAndSet(false)) {
                return;
            }
            Deque<PooledByteBuffer> kept = own.get();
            if (kept.size() < mostOwn) {
                kept.addLast(lent);
            } else {
                lent.close();
            }
        }
    }
}
