package dev.gangway.backend.codec;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.Status;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import javax.net.ssl.SSLContext;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.net.NamedEndpoint;
import org.apache.hc.core5.reactor.Command;
import org.apache.hc.core5.reactor.IOEventHandler;
import org.apache.hc.core5.reactor.ProtocolIOSession;
import org.apache.hc.core5.reactor.ssl.SSLBufferMode;
import org.apache.hc.core5.reactor.ssl.SSLSessionInitializer;
import org.apache.hc.core5.reactor.ssl.SSLSessionVerifier;
import org.apache.hc.core5.reactor.ssl.TlsDetails;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/**
 * What HttpCore takes for a socket: it reads from a buffer and writes to a list. That lets its client run on the daemon's
 * loops, with no reactor or threads of its own. Readiness, timeouts and TLS are the real connection's business.
 */
final class BufferSession implements ProtocolIOSession {
    private final Lock lock = new ReentrantLock();
    private final Deque<Command> commands = new ArrayDeque<>(2);
    private final List<ByteBuffer> written = new ArrayList<>(2);
    private ByteBuffer input = Body.end();
    private boolean open = true;

    /** Makes these bytes the next to be read. */
    void offer(ByteBuffer bytes) {
        input = bytes;
    }

    /** What has been written since the last time. */
    List<ByteBuffer> takeWritten() {
        List<ByteBuffer> all = List.copyOf(written);
        written.clear();
        return all;
    }

    @Override
    public int read(ByteBuffer into) {
        int count = Math.min(into.remaining(), input.remaining());
        into.put(into.position(), input, input.position(), count).position(into.position() + count);
        input.position(input.position() + count);
        return count;
    }

    @Override
    public int write(ByteBuffer bytes) {
        int count = bytes.remaining();
        written.add(ByteBuffer.allocate(count).put(bytes).flip());
        return count;
    }

    @Override
    public void enqueue(Command command, Command.Priority priority) {
        commands.add(command);
    }

    @Override
    public boolean hasCommands() {
        return !commands.isEmpty();
    }

    @Override
    public @Nullable Command poll() {
        return commands.poll();
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public Status getStatus() {
        return open ? Status.ACTIVE : Status.CLOSED;
    }

    @Override
    public void close() {
        open = false;
    }

    @Override
    public void close(CloseMode mode) {
        open = false;
    }

    @Override
    public Lock getLock() {
        return lock;
    }

    @Override
    public ByteChannel channel() {
        return this;
    }

    @Override
    public String getId() {
        return "backend";
    }

    @Override
    public int getEventMask() {
        return 0;
    }

    @Override
    public void setEventMask(int events) {}

    @Override
    public void setEvent(int event) {}

    @Override
    public void clearEvent(int event) {}

    @Override
    public Timeout getSocketTimeout() {
        return Timeout.DISABLED;
    }

    @Override
    public void setSocketTimeout(Timeout timeout) {}

    @Override
    public long getLastReadTime() {
        return 0;
    }

    @Override
    public long getLastWriteTime() {
        return 0;
    }

    @Override
    public long getLastEventTime() {
        return 0;
    }

    @Override
    public void updateReadTime() {}

    @Override
    public void updateWriteTime() {}

    @Override
    public @Nullable SocketAddress getRemoteAddress() {
        return null;
    }

    @Override
    public @Nullable SocketAddress getLocalAddress() {
        return null;
    }

    @Override
    public @Nullable NamedEndpoint getInitialEndpoint() {
        return null;
    }

    @Override
    public @Nullable TlsDetails getTlsDetails() {
        return null;
    }

    @Override
    public @Nullable IOEventHandler getHandler() {
        return null;
    }

    @Override
    public void upgrade(IOEventHandler handler) {
        throw new UnsupportedOperationException("no upgrade is ever asked for");
    }

    @Override
    public void startTls(
            SSLContext context,
            NamedEndpoint endpoint,
            SSLBufferMode mode,
            SSLSessionInitializer initializer,
            SSLSessionVerifier verifier,
            Timeout timeout) {
        throw new UnsupportedOperationException("TLS is below this session");
    }
}
