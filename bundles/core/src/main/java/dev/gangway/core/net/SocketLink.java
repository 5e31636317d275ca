package dev.gangway.core.net;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.site.Limits;
import dev.gangway.internal.io.LoopSocket;
import dev.gangway.internal.io.ProxyHeader;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import dev.gangway.internal.site.ConnectionPermit;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@link Link} on a non-blocking socket. */
final class SocketLink implements Link, LoopSocket.Observer {
    private static final Logger LOG = LoggerFactory.getLogger(SocketLink.class);
    private static final int READ_SIZE = 64 * 1024;
    private static final Duration LINGER = Duration.ofSeconds(5);

    /** The channel, its key, this link and a protocol's connection, with a short piece of input. */
    private static final int FOOTPRINT = 4 * 1024;

    private static final int SHORT_PIECE = 1024;

    private final Loop loop;
    private final LoopSocket socket;
    private final Runnable onClose;
    private final UnsentBytes unsent = new UnsentBytes();
    private final MemoryAccount memory;

    /** What is charged for the last piece that was read. Its reader is taken to hold it until it asks for the next. */
    private int pieceBytes;

    private SocketAddress local;
    private SocketAddress remote;
    private ConnectionPermit permit = ConnectionPermit.FREE;

    /** What was read along with a PROXY header. */
    private @Nullable ByteBuffer unread;

    private @Nullable CompletableFuture<ByteBuffer> reading;
    private @Nullable CompletableFuture<Void> writing;
    private @Nullable Subscription deadline;

    /** Whether the next read is tried before the loop has waited, because it is likely to find bytes. */
    private boolean expectInput = true;

    /** Whether Gangway is the client. Its own timeouts then apply, and an answer may be read after a write has failed. */
    private boolean outbound;

    private boolean cut;
    private boolean closed;

    SocketLink(LoopSocket socket, Runnable onClose) {
        this.loop = socket.loop();
        this.socket = socket;
        this.onClose = onClose;
        this.memory = MemoryBudget.HEAP.open(MemoryUse.CONNECTION, loop, this::reset);
        this.local = socket.localAddress();
        this.remote = socket.remoteAddress();
        socket.observe(this);
    }

    /** Gives the link to {@code server}, if there is memory for it. Call it on the loop. */
    void handTo(Consumer<SocketLink> server) {
        if (memory.tryCharge(FOOTPRINT)) {
            server.accept(this);
        } else {
            close();
        }
    }

    /** A link on a socket that Gangway has connected. Call it on the loop. */
    static SocketLink outbound(LoopSocket socket) {
        SocketLink link = new SocketLink(socket, () -> {});
        link.outbound = true;
        link.expectInput = false;
        if (!link.memory.tryCharge(FOOTPRINT)) {
            link.close();
            throw new MemoryShortage();
        }
        return link;
    }

    void standFor(ProxyHeader.Endpoints proxied) {
        local = proxied.server();
        remote = proxied.client();
    }

    /** Makes these bytes the next to be read. */
    void unread(ByteBuffer bytes) {
        unread = bytes.hasRemaining() ? bytes : null;
    }

    /** Ends a waiting read with no bytes. Later reads go on as if it had never been. */
    void abandonRead() {
        CompletableFuture<ByteBuffer> reader = reading;
        reading = null;
        if (reader != null) {
            reader.complete(Body.end());
        }
    }

    /** Holds the permit until the link closes. */
    void hold(ConnectionPermit given) {
        permit = given;
    }

    @Override
    public boolean isOverLimit() {
        return permit.verdict() != ConnectionPermit.Verdict.SERVE;
    }

    @Override
    public MemoryAccount memory() {
        return memory;
    }

    @Override
    public Loop loop() {
        return loop;
    }

    @Override
    public SocketAddress localAddress() {
        return local;
    }

    @Override
    public SocketAddress remoteAddress() {
        return remote;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        memory.release(pieceBytes);
        pieceBytes = 0;
        try {
            ByteBuffer kept = unread;
            if (kept != null) {
                unread = null;
                chargePiece(kept.capacity());
                return completedFuture(kept);
            }
            ByteBuffer piece = expectInput ? receive() : null;
            if (piece != null) {
                return completedFuture(piece);
            }
            openSocket().watchReads(true);
            reading = new CompletableFuture<>();
            return reading;
        } catch (IOException e) {
            abort(e);
            return failedFuture(e);
        }
    }

    @Override
    public CompletableFuture<Void> write(List<ByteBuffer> buffers) {
        unsent.add(buffers);
        try {
            if (writing == null) {
                if (unsent.sendTo(socket)) {
                    return Futures.done();
                }
                openSocket().watchWrites(true);
                expectProgress();
                writing = new CompletableFuture<>();
            }
            if (!unsent.hold(buffers, loop, this::reset)) {
                cut = true;
                throw new Closed();
            }
            return writing;
        } catch (IOException e) {
            unsent.clear();
            failWrite(e);
            return failedFuture(e);
        }
    }

    @Override
    public void finish() {
        try {
            socket.shutdownOutput();
        } catch (IOException e) {
            abort(e);
            return;
        }
        CompletableFuture<ByteBuffer> reader = reading;
        reading = null;
        expectInput = false;
        expireAfter(LINGER);
        loop.repeat(() -> read().thenApply(ByteBuffer::hasRemaining)).whenComplete((done, failure) -> close());
        if (reader != null) {
            reader.completeExceptionally(new Closed());
        }
    }

    @Override
    public void reset() {
        cut = true;
        close();
    }

    @Override
    public void close() {
        abort(new Closed());
    }

    @Override
    public void onReadable() {
        try {
            proceedReading();
        } catch (IOException e) {
            abort(e);
        }
    }

    @Override
    public void onWritable() {
        try {
            proceedWriting();
        } catch (IOException e) {
            abort(e);
        }
    }

    @Override
    public void onClosed() {
        close();
    }

    /** The interest in reading is dropped only when bytes come that nobody wants yet, which saves two calls a request. */
    private void proceedReading() throws IOException {
        CompletableFuture<ByteBuffer> reader = reading;
        if (reader == null) {
            openSocket().watchReads(false);
            expectInput = true;
            return;
        }
        ByteBuffer piece = receive();
        if (piece != null) {
            reading = null;
            reader.complete(piece);
        }
    }

    private void proceedWriting() throws IOException {
        CompletableFuture<Void> writer = writing;
        if (writer == null) {
            return;
        }
        try {
            if (!unsent.sendTo(socket)) {
                expectProgress();
                return;
            }
        } catch (IOException e) {
            failWrite(e);
            return;
        }
        openSocket().watchWrites(false);
        cancelDeadline();
        writing = null;
        writer.complete(null);
    }

    /** A server that refuses an upload may answer and close without reading it. */
    private void failWrite(IOException cause) {
        if (!outbound || cut || closed) {
            abort(cause);
            return;
        }
        unsent.clear();
        CompletableFuture<Void> writer = writing;
        writing = null;
        if (writer != null) {
            try {
                socket.watchWrites(false);
            } catch (IOException e) {
                abort(e);
            }
            writer.completeExceptionally(cause);
        }
    }

    private void expectProgress() {
        if (!outbound) {
            expireAfter(Limits.STALL_TIME);
        }
    }

    private @Nullable ByteBuffer receive() throws IOException {
        ByteBuffer scratch = socket.scratch().clear().limit(READ_SIZE);
        int count = openSocket().read(scratch);
        // XNIO looks at no socket while it has tasks, so a back end that always had more would keep all others waiting.
        expectInput = count == READ_SIZE && !outbound;
        if (count == 0) {
            return null;
        }
        chargePiece(count);
        return count < 0
                ? Body.end()
                : ByteBuffer.allocate(count).put(scratch.flip()).flip();
    }

    private void chargePiece(int bytes) throws IOException {
        if (bytes > SHORT_PIECE) {
            if (!memory.tryCharge(bytes)) {
                throw new Closed();
            }
            pieceBytes = bytes;
        }
    }

    private LoopSocket openSocket() throws IOException {
        if (closed) {
            throw new Closed();
        }
        return socket;
    }

    private void expireAfter(Duration time) {
        cancelDeadline();
        deadline = loop.after(time, () -> abort(new SocketTimeoutException("the peer has stalled")));
    }

    private void cancelDeadline() {
        if (deadline != null) {
            deadline.close();
            deadline = null;
        }
    }

    private void abort(IOException cause) {
        if (closed) {
            return;
        }
        closed = true;
        cancelDeadline();
        try {
            socket.close(cut || !unsent.isEmpty());
        } catch (IOException e) {
            LOG.debug("closing a connection failed", e);
        }
        unsent.clear();
        memory.close();
        permit.release().run();
        onClose.run();
        CompletableFuture<ByteBuffer> reader = reading;
        CompletableFuture<Void> writer = writing;
        reading = null;
        writing = null;
        if (reader != null) {
            reader.completeExceptionally(cause);
        }
        if (writer != null) {
            writer.completeExceptionally(cause);
        }
    }

    /** Every connection ends with one of these, so it records no stack. */
    private static final class Closed extends ClosedChannelException {
        private static final long serialVersionUID = 1;

        @Override
        public synchronized Throwable fillInStackTrace() {
            return this;
        }
    }
}
