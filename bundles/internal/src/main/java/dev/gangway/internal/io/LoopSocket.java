package dev.gangway.internal.io;

import dev.gangway.api.io.Loop;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;

/** A connected socket that never blocks, and for which one event loop waits. Call its methods on that loop. */
public interface LoopSocket {
    /** What the loop calls when the socket needs attention. XNIO may report a readiness once more after the watching has stopped. */
    interface Observer {
        void onReadable();

        void onWritable();

        /** The socket has closed, perhaps because its loop is ending. This need not be called after {@link LoopSocket#close}. */
        void onClosed();
    }

    Loop loop();

    /** Returns a direct buffer of 64 KiB or more, which the loop's sockets share. It must not be used across calls. */
    ByteBuffer scratch();

    SocketAddress localAddress();

    SocketAddress remoteAddress();

    /** Names the observer. Call it once, before any watching. */
    void observe(Observer observer);

    /** Starts or stops calling the observer on each turn in which the socket is readable. */
    void watchReads(boolean wanted) throws IOException;

    /** Starts or stops calling the observer on each turn in which the socket is writable. */
    void watchWrites(boolean wanted) throws IOException;

    /** Returns how many bytes were read, or -1 once the peer has stopped sending. */
    int read(ByteBuffer into) throws IOException;

    int write(ByteBuffer bytes) throws IOException;

    void shutdownOutput() throws IOException;

    /** Closes the socket, and with {@code reset} tells the peer that the connection has failed. */
    void close(boolean reset) throws IOException;
}
