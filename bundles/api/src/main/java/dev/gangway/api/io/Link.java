package dev.gangway.api.io;

import dev.gangway.api.memory.MemoryAccount;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A connection. Call its methods on its {@link #loop}; its futures complete there too. */
public interface Link extends AutoCloseable {
    Loop loop();

    /** Here and in {@link #remoteAddress}, what a trusted proxy has named in a PROXY header takes the place of its own. */
    SocketAddress localAddress();

    SocketAddress remoteAddress();

    /** The connection's own account, for what a protocol keeps between requests. The link charges what it reads and writes. */
    MemoryAccount memory();

    /** Whether its client is over {@code limits.client-connections}. Its request is then to be refused. */
    boolean isOverLimit();

    /** The next bytes, or an empty buffer once the peer has stopped sending. One read may be outstanding. */
    CompletableFuture<ByteBuffer> read();

    /**
     * Sends the buffers, after those of earlier calls, in as few system calls as it can. The future completes when the
     * kernel has them all, and fails if a client takes nothing for a minute. Wait for it before producing more.
     */
    CompletableFuture<Void> write(List<ByteBuffer> buffers);

    /**
     * Closes politely: tells the peer that nothing more is coming, and discards what it still sends for a few seconds.
     * Closing with unread input would reset the connection and could destroy the reply. Call it after the last write
     * has completed; a waiting read fails.
     */
    void finish();

    /** Closes with a reset, the one sign of failure that a reply which runs to the close can have. */
    void reset();

    /** Closes at once, and with a reset if some of a write is unsent. Waiting reads and writes fail. */
    @Override
    void close();
}
