package dev.gangway.bridge.undertow;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.xnio.Buffers;
import org.xnio.conduits.AbstractStreamSourceConduit;
import org.xnio.conduits.ConduitStreamSourceChannel;
import org.xnio.conduits.ReadReadyHandler;
import org.xnio.conduits.StreamSourceConduit;

/**
 * A connection's input, beneath Undertow. It does three things that Undertow does not: it stops a head at a limit that
 * may change, it notices a client that leaves while no one is reading, and it can throw input away unparsed.
 */
final class InputConduit extends AbstractStreamSourceConduit<StreamSourceConduit> implements ReadReadyHandler {
    /** A client that has pipelined this much is no longer watched. */
    private static final int MOST_AHEAD = 16 * 1024;

    final UndertowConnection connection;
    private Stage stage = Stage.HEAD;
    private long headBytes;
    private long headFootprint;
    private boolean sawEnd;
    private ReadReadyHandler undertow;

    /** Whether Undertow wants to hear of input. */
    private boolean wanted;

    /** What came while the connection was watched. */
    private @Nullable ByteBuffer ahead;

    private enum Stage {
        HEAD,
        BODY,
        WATCHING,
        DISCARDING
    }

    InputConduit(ConduitStreamSourceChannel socket, UndertowConnection connection) {
        super(socket.getConduit());
        this.connection = connection;
        this.undertow = new ReadReadyHandler.ChannelListenerHandler<>(socket);
        next.setReadReadyHandler(this);
    }

    /** A head comes next, of which Undertow already holds {@code held} bytes. */
    void expectHead(int held) {
        stage = Stage.HEAD;
        headBytes = held;
        headFootprint = HeadFootprint.atMost(held);
        if (!wanted) {
            next.suspendReads();
        } else if (ahead != null) {
            next.wakeupReads();
        }
    }

    /** The head has been read. From here on, the end of the input is a failure. */
    void expectBody() {
        stage = Stage.BODY;
    }

    /** The request has been read. The connection is closed if the client leaves. */
    void watch() {
        if (stage == Stage.BODY) {
            stage = Stage.WATCHING;
            next.resumeReads();
        }
    }

    /** Nothing more will be parsed. The connection is closed when the client leaves. */
    void discard() {
        stage = Stage.DISCARDING;
        next.resumeReads();
    }

    /** What Undertow has made of the head so far, and what has been read ahead. */
    long footprint() {
        return headFootprint + (ahead == null ? 0 : MOST_AHEAD);
    }

    boolean isIdle() {
        return stage == Stage.HEAD;
    }

    /** Whether part of a head has come, from a client that is still there. */
    boolean isWithinHead() {
        return stage == Stage.HEAD && headBytes > 0 && !sawEnd;
    }

    @Override
    public int read(ByteBuffer target) throws IOException {
        if (stage == Stage.HEAD) {
            return readHead(target);
        }
        if (stage != Stage.BODY) {
            return sawEnd ? -1 : 0;
        }
        int count = receive(target);
        if (count < 0) {
            // Undertow would take this for the end of a chunked AJP body.
            throw new EOFException("the upload ended early");
        }
        return count;
    }

    /** Undertow asks for more only while the head is not whole, so asking at the limit shows that it is over. */
    private int readHead(ByteBuffer target) throws IOException {
        long room = connection.headLimit() - headBytes;
        if (room <= 0) {
            connection.refuseHead();
            return 0;
        }
        int limit = target.limit();
        try {
            int count = receive(target.limit((int) Math.min(limit, target.position() + room)));
            if (count > 0) {
                headBytes += count;
                headFootprint += HeadFootprint.of(target, target.position() - count);
                connection.heard();
            }
            return count;
        } finally {
            target.limit(limit);
        }
    }

    @Override
    public long read(ByteBuffer[] targets, int offset, int length) throws IOException {
        for (int i = offset; i < offset + length; i++) {
            if (targets[i].hasRemaining()) {
                return read(targets[i]);
            }
        }
        return 0;
    }

    private int receive(ByteBuffer target) throws IOException {
        if (ahead != null) {
            int count = Buffers.copy(target, ahead.flip());
            ahead = ahead.hasRemaining() ? ahead.compact() : null;
            return count;
        }
        if (next.isReadShutdown()) {
            return -1;
        }
        // A read that throws has seen the end too.
        sawEnd = true;
        int count = next.read(target);
        sawEnd = count < 0;
        return count;
    }

    @Override
    public void readReady() {
        if (stage == Stage.WATCHING || stage == Stage.DISCARDING) {
            lookAhead();
        } else {
            undertow.readReady();
        }
    }

    private void lookAhead() {
        ByteBuffer scratch = connection.loop().scratch.clear();
        if (stage == Stage.WATCHING) {
            scratch.limit(ahead == null ? MOST_AHEAD : ahead.remaining());
        }
        try {
            if (!scratch.hasRemaining()) {
                next.suspendReads();
            } else if (next.read(scratch) < 0) {
                onEnd();
            } else if (stage == Stage.WATCHING && scratch.position() > 0) {
                ahead = (ahead == null ? ByteBuffer.allocate(MOST_AHEAD) : ahead).put(scratch.flip());
                connection.chargeInput();
            }
        } catch (IOException reset) {
            onEnd();
        }
    }

    /** If Undertow is waiting for the end too, it has a timer to cancel. */
    private void onEnd() {
        sawEnd = true;
        connection.close();
        if (wanted) {
            undertow.readReady();
        }
    }

    @Override
    public void setReadReadyHandler(ReadReadyHandler handler) {
        undertow = handler;
    }

    @Override
    public void resumeReads() {
        wanted = true;
        if (ahead != null) {
            next.wakeupReads();
        } else {
            next.resumeReads();
        }
    }

    @Override
    public void wakeupReads() {
        wanted = true;
        next.wakeupReads();
    }

    @Override
    public void suspendReads() {
        wanted = false;
        if (stage == Stage.HEAD || stage == Stage.BODY) {
            next.suspendReads();
        }
    }

    @Override
    public boolean isReadResumed() {
        return wanted;
    }

    @Override
    public void forceTermination() {
        undertow.forceTermination();
    }

    @Override
    public void terminated() {
        undertow.terminated();
    }
}
