package dev.gangway.internal.io;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLException;

/**
 * A link that speaks TLS over another. The handshake happens within the first read, so the side that speaks first must
 * call {@link #handshake} before it writes.
 */
public final class TlsLink implements Link {
    private static final byte HANDSHAKE_RECORD = 0x16;

    /** The engine with its keys and its largest handshake message, one opened record and part of a sealed one. */
    private static final int FOOTPRINT = 80 * 1024;

    private final Link link;
    private final SSLEngine engine;
    private final Executor tasks;

    /** Records that have come and are not opened yet: one piece of the link's, and part of a record, at most. */
    private ByteBuffer sealed;

    private ByteBuffer opened = Body.end();
    private boolean established;

    /** {@code first} is what has been read from {@code link} already, and {@code tasks} does the handshake's arithmetic. */
    public TlsLink(Link link, SSLEngine engine, Executor tasks, ByteBuffer first) {
        this.link = link;
        this.engine = engine;
        this.tasks = tasks;
        this.sealed = first;
        link.memory().charge(FOOTPRINT);
    }

    /** Whether a connection's first bytes open a TLS handshake. */
    public static boolean isHandshake(ByteBuffer first) {
        return first.hasRemaining() && first.get(first.position()) == HANDSHAKE_RECORD;
    }

    @Override
    public Loop loop() {
        return link.loop();
    }

    @Override
    public MemoryAccount memory() {
        return link.memory();
    }

    @Override
    public boolean isOverLimit() {
        return link.isOverLimit();
    }

    @Override
    public SocketAddress localAddress() {
        return link.localAddress();
    }

    @Override
    public SocketAddress remoteAddress() {
        return link.remoteAddress();
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        opened = Body.end();
        return loop().repeat(this::step).thenApply(done -> opened);
    }

    /** Shakes hands, as a client must before it writes. */
    public CompletableFuture<Void> handshake() {
        try {
            engine.beginHandshake();
        } catch (SSLException e) {
            return failedFuture(e);
        }
        return loop().repeat(() -> step().thenCompose(more -> more
                ? completedFuture(engine.getHandshakeStatus() != SSLEngineResult.HandshakeStatus.NOT_HANDSHAKING)
                : failedFuture(new SSLException("the peer left during the handshake"))));
    }

    /** Does what the engine needs next. Yields false once there are bytes, or the peer has stopped sending. */
    private CompletableFuture<Boolean> step() {
        try {
            return switch (engine.getHandshakeStatus()) {
                case NEED_TASK -> compute();
                case NEED_WRAP -> link.write(List.of(seal(Body.end()))).thenApply(written -> !engine.isOutboundDone());
                default -> engine.isInboundDone() ? completedFuture(false) : unseal();
            };
        } catch (SSLException e) {
            sendAlert();
            return failedFuture(e);
        }
    }

    private CompletableFuture<Boolean> compute() throws SSLException {
        if (established) {
            throw new SSLException("the peer asked to renegotiate");
        }
        Runnable task = engine.getDelegatedTask();
        try {
            return task == null
                    ? completedFuture(true)
                    : loop().resume(CompletableFuture.runAsync(task, tasks)).thenApply(done -> true);
        } catch (RejectedExecutionException e) {
            throw new SSLException("too many handshakes are waiting", e);
        }
    }

    private CompletableFuture<Boolean> unseal() throws SSLException {
        if (!sealed.hasRemaining()) {
            return receive();
        }
        ByteBuffer plain = ByteBuffer.allocate(engine.getSession().getApplicationBufferSize());
        SSLEngineResult result = engine.unwrap(sealed, plain);
        if (result.getStatus() == SSLEngineResult.Status.BUFFER_UNDERFLOW) {
            return receive();
        } else if (result.getStatus() == SSLEngineResult.Status.BUFFER_OVERFLOW) {
            throw new SSLException("a record is too large");
        }
        opened = plain.flip();
        established |= opened.hasRemaining();
        return completedFuture(!opened.hasRemaining() && result.getStatus() == SSLEngineResult.Status.OK);
    }

    private CompletableFuture<Boolean> receive() {
        // The link stops charging for the last piece now.
        sealed = ByteBuffer.allocate(sealed.remaining()).put(sealed).flip();
        return link.read().thenApply(piece -> {
            boolean more = piece.hasRemaining();
            sealed = sealed.hasRemaining()
                    ? ByteBuffer.allocate(sealed.remaining() + piece.remaining())
                            .put(sealed)
                            .put(piece)
                            .flip()
                    : piece;
            return more;
        });
    }

    @Override
    public CompletableFuture<Void> write(List<ByteBuffer> buffers) {
        ByteBuffer[] plain = buffers.stream().map(ByteBuffer::duplicate).toArray(ByteBuffer[]::new);
        List<ByteBuffer> records = new ArrayList<>();
        try {
            while (Stream.of(plain).anyMatch(ByteBuffer::hasRemaining)) {
                ByteBuffer record = seal(plain);
                if (!record.hasRemaining()) {
                    throw new SSLException("the session is closed");
                }
                records.add(record);
            }
        } catch (SSLException e) {
            return failedFuture(e);
        }
        return link.write(records);
    }

    private ByteBuffer seal(ByteBuffer... plain) throws SSLException {
        ByteBuffer record = ByteBuffer.allocate(engine.getSession().getPacketBufferSize());
        engine.wrap(plain, record);
        return record.flip();
    }

    /** The closing alert is how a client knows that a reply with no size is whole. */
    @Override
    public void finish() {
        engine.closeOutbound();
        loop().when(sendAlert(), sent -> link.finish(), failure -> link.close());
    }

    private CompletableFuture<Void> sendAlert() {
        try {
            List<ByteBuffer> records = new ArrayList<>();
            for (ByteBuffer record = seal(Body.end()); record.hasRemaining(); record = seal(Body.end())) {
                records.add(record);
            }
            return link.write(records);
        } catch (SSLException e) {
            return failedFuture(e);
        }
    }

    @Override
    public void reset() {
        link.reset();
    }

    @Override
    public void close() {
        link.close();
    }
}
