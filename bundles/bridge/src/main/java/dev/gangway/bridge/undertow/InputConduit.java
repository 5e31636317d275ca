package dev.gangway.bridge.undertow;

import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.ProxyHeader;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.xnio.conduits.AbstractStreamSourceConduit;
import org.xnio.conduits.ConduitStreamSourceChannel;
import org.xnio.conduits.ReadReadyHandler;
import org.xnio.conduits.StreamSourceConduit;

/**
 * A connection's input, beneath Undertow. It does what Undertow does not: it stops a head at a limit that may change, shows
 * heads and chunks to an {@link InputScanner}, notices a client that leaves while no one is reading, and can throw input
 * away unparsed.
 */
final class InputConduit extends AbstractStreamSourceConduit<StreamSourceConduit> implements ReadReadyHandler {
    /** A client that has pipelined this much is no longer watched. */
    private static final int MOST_AHEAD = 16 * 1024;

    final UndertowConnection connection;
    private Stage stage = Stage.HEAD;
    private long headBytes;
    private InputScanner head;
    private @Nullable InputScanner body;
    private @Nullable Failure malformed;
    private boolean awaitsProxyHeader;
    private boolean sawEnd;
    private ReadReadyHandler undertow;

    /** Whether Undertow wants to hear of input. */
    private boolean wanted;

    private final ReadAhead ahead = new ReadAhead();

    private enum Stage {
        HEAD,
        BODY,
        WATCHING,
        DISCARDING
    }

    InputConduit(ConduitStreamSourceChannel socket, UndertowConnection connection) {
        super(socket.getConduit());
        this.connection = connection;
        this.head = connection.port.protocol.headScanner();
        this.undertow = new ReadReadyHandler.ChannelListenerHandler<>(socket);
        next.setReadReadyHandler(this);
    }

    /** The connection may open with a PROXY header. */
    void expectProxyHeader() {
        awaitsProxyHeader = true;
    }

    /** A head comes next. */
    void expectHead() {
        stage = Stage.HEAD;
        headBytes = 0;
        head = connection.port.protocol.headScanner();
        body = null;
        if (!wanted) {
            next.suspendReads();
        } else if (!ahead.isEmpty()) {
            next.wakeupReads();
        }
    }

    /** The head has been read. From here on, the end of the input is a failure. */
    void expectBody() {
        stage = Stage.BODY;
    }

    /** The body is chunked. */
    void expectChunks() {
        body = new ChunkScanner();
    }

    InputScanner head() {
        return head;
    }

    /** What is wrong with the body, if anything. Undertow is not told, since it would close with no answer. */
    @Nullable
    Failure malformed() {
        return malformed;
    }

    /** Whether the client has stopped sending, and all that it sent has been read. */
    @Override
    public boolean isReadShutdown() {
        return ahead.isEmpty() && (sawEnd || next.isReadShutdown());
    }

    /** The request has been read. The connection is told if its input ends. */
    void watch() {
        if (stage == Stage.BODY) {
            stage = Stage.WATCHING;
            readOn();
        }
    }

    /** Nothing more will be parsed. The connection is told when its input ends. */
    void discard() {
        stage = Stage.DISCARDING;
        readOn();
    }

    private void readOn() {
        if (sawEnd) {
            connection.onInputEnd();
        } else {
            next.resumeReads();
        }
    }

    /** What Undertow has made of the request so far, and what has been read ahead. */
    long footprint() {
        return head.footprint() + (body == null ? 0 : body.footprint()) + ahead.footprint();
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
            return awaitsProxyHeader ? readProxyHeader(target) : readHead(target);
        }
        if (stage != Stage.BODY) {
            return sawEnd ? -1 : 0;
        }
        int count = receive(target);
        if (count < 0) {
            // Undertow would take this for the end of a chunked AJP body.
            throw new EOFException("the upload ended early");
        }
        try {
            count = body == null ? count : scan(body, target, count);
        } catch (Failure failure) {
            target.position(target.position() - count);
            malformed = failure;
            discard();
            return 0;
        }
        return connection.chargeInput() ? count : 0;
    }

    private int readProxyHeader(ByteBuffer target) throws IOException {
        ByteBuffer scratch = connection.loop().scratch.clear().limit(MOST_AHEAD);
        int count = next.read(scratch);
        ahead.append(scratch.flip());
        if (count < 0 || !connection.chargeInput()) {
            return -1;
        }
        ProxyHeader header;
        try {
            header = ProxyHeader.parse(ahead.bytes()).orElse(null);
        } catch (ProtocolException e) {
            connection.refuseProxyHeader(String.valueOf(e.getMessage()));
            return -1;
        }
        if (header == null) {
            return 0;
        }
        awaitsProxyHeader = false;
        ahead.bytes().position(ahead.bytes().position() + header.length());
        return header.endpoints().map(connection::standFor).orElse(true) ? readHead(target) : -1;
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
            if (count <= 0) {
                return count;
            }
            count = scan(head, target, count);
            headBytes += count;
            connection.heard();
            // Left to go on with a closed connection, Undertow would set a timer that keeps the head alive.
            return connection.chargeInput() ? count : -1;
        } finally {
            target.limit(limit);
        }
    }

    /** Scans the last {@code count} bytes of the target, and tells how many of them stay there. */
    private int scan(InputScanner scanner, ByteBuffer target, int count) {
        int start = target.position() - count;
        ahead.takeBack(target, scanner.scan(target, start));
        return target.position() - start;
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
        if (!ahead.isEmpty()) {
            return ahead.moveTo(target);
        }
        if (isReadShutdown()) {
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
            scratch.limit(Math.max(0, MOST_AHEAD - ahead.size()));
        }
        try {
            if (!scratch.hasRemaining()) {
                next.suspendReads();
            } else if (next.read(scratch) < 0) {
                sawEnd = true;
                next.suspendReads();
                connection.onInputEnd();
            } else if (stage == Stage.WATCHING && scratch.position() > 0) {
                ahead.append(scratch.flip());
                connection.chargeInput();
            }
        } catch (IOException reset) {
            sawEnd = true;
            connection.close();
        }
        // If Undertow is waiting for the end too, it has a timer to cancel.
        if (sawEnd && wanted) {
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
        if (!ahead.isEmpty() && !awaitsProxyHeader) {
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
