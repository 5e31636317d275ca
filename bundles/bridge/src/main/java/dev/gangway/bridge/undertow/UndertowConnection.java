package dev.gangway.bridge.undertow;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.site.Limits;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestId;
import dev.gangway.bridge.ConnectionTimer;
import dev.gangway.bridge.OpenConnections;
import dev.gangway.bridge.RequestHeads;
import dev.gangway.internal.io.ProxyHeader;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import dev.gangway.internal.site.ConnectionPermit;
import io.undertow.server.AbstractServerConnection;
import io.undertow.server.HttpServerExchange;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xnio.IoUtils;
import org.xnio.Options;
import org.xnio.StreamConnection;

/** An HTTP or AJP connection, beneath Undertow. It is used on its loop. */
final class UndertowConnection implements OpenConnections.Connection {
    private static final Logger LOG = LoggerFactory.getLogger(UndertowConnection.class);
    private static final Duration LINGER = Duration.ofSeconds(5);

    /** The socket, and Undertow's connection and parser. */
    private static final int FOOTPRINT = 8 * 1024;

    /** The part of that which is for a head, so that a usual one need not be charged. */
    private static final int USUAL_HEAD = 4 * 1024;

    final ProtocolListener port;
    final InputConduit input;
    final ConnectionTimer timeLimit;
    final OutputConduit output;
    private final StreamConnection socket;
    private final XnioLoop loop;
    private ConnectionAddresses addresses;
    private InetAddress client;
    private ConnectionPermit permit = ConnectionPermit.FREE;
    private final MemoryAccount memory;
    private long inputCharged;
    private boolean wasReset;
    private @Nullable HalfCloseProbe probe;
    private @Nullable UndertowRequest call;

    UndertowConnection(ProtocolListener port, StreamConnection socket, XnioLoop loop) {
        this.port = port;
        this.socket = socket;
        this.loop = loop;
        this.addresses = ConnectionAddresses.direct(
                (InetSocketAddress) socket.getLocalAddress(), (InetSocketAddress) socket.getPeerAddress());
        this.memory = MemoryBudget.HEAP.open(MemoryUse.CONNECTION, loop, this::reset);
        this.client = ((InetSocketAddress) socket.getPeerAddress()).getAddress();
        this.timeLimit = new ConnectionTimer(loop);
        this.output = new OutputConduit(socket.getSinkChannel().getConduit(), port.protocol);
        this.input = new InputConduit(socket.getSourceChannel(), this);
    }

    /** The connection that an exchange came on. */
    static UndertowConnection of(HttpServerExchange exchange) {
        return ((InputConduit) ((AbstractServerConnection) exchange.getConnection()).getOriginalSourceConduit())
                .connection;
    }

    /** Slips in beneath Undertow, whose own limit runs from a head's first byte. Tells whether to give it the socket. */
    boolean open() {
        socket.getSourceChannel().setConduit(input);
        socket.getSinkChannel().setConduit(output);
        socket.setCloseListener(closed -> loop.run(this::onClose));
        timeLimit.set(Limits.HEAD_TIME, this::close);
        if (port.protocol.servesVisitors() && isFromTrustedProxy()) {
            input.expectProxyHeader();
        }
        return charge(FOOTPRINT) && (!port.protocol.servesVisitors() || admit());
    }

    /** From here on it stands for the client that a proxy has named. Tells whether it stays open. */
    boolean standFor(ProxyHeader.Endpoints proxied) {
        addresses = ConnectionAddresses.relayed(proxied.server(), proxied.client());
        client = proxied.client().getAddress();
        return admit();
    }

    private boolean admit() {
        permit.release().run();
        permit = port.admit(client);
        if (permit.verdict() == ConnectionPermit.Verdict.CLOSE) {
            close();
        }
        return socket.isOpen();
    }

    /** After a PROXY header it is the named client that counts, since the request's headers are that client's own. */
    boolean isFromTrustedProxy() {
        return port.clients().trusts(client);
    }

    boolean isOverLimit() {
        return permit.verdict() != ConnectionPermit.Verdict.SERVE;
    }

    /** Brings the charge for input up to date, and tells whether there was room. If not, the connection is reset. */
    boolean chargeInput() {
        long before = inputCharged;
        inputCharged = Math.max(0, input.footprint() - USUAL_HEAD);
        return inputCharged == before || charge(inputCharged - before);
    }

    private boolean charge(long bytes) {
        boolean granted = memory.tryCharge(bytes);
        if (!granted) {
            reset();
        }
        return granted;
    }

    @Override
    public XnioLoop loop() {
        return loop;
    }

    ConnectionAddresses addresses() {
        return addresses;
    }

    int headLimit() {
        return port.limits().requestHead();
    }

    /** Part of a head has come. */
    void heard() {
        timeLimit.clear();
    }

    void serve(HttpServerExchange exchange) {
        input.expectBody();
        call = new UndertowRequest(this, exchange);
        call.serve();
    }

    /** The client has stopped sending. */
    void onInputEnd() {
        if (call == null || !port.protocol.servesVisitors()) {
            close();
        } else if (probe == null) {
            probe = new HalfCloseProbe(loop, call::sendEarlyByte, this::close);
        }
    }

    private void endCall() {
        call = null;
        if (probe != null) {
            probe.close();
            probe = null;
        }
    }

    /** The response is sent, and another request may follow. */
    void next() {
        endCall();
        input.expectHead();
        chargeInput();
    }

    void refuseProxyHeader(String why) {
        LOG.warn("closed the HTTP connection from {}: {}", addresses.remoteAddress(), why);
        close();
    }

    /** Answers a head that is over the limit. Undertow would say 400, and close too soon for that to arrive. */
    void refuseHead() {
        Failure failure = RequestHeads.tooLarge(headLimit());
        CompletableFuture<Void> ended = new CompletableFuture<>();
        port.router.serve(
                new Request(
                        "/",
                        Map.of("REMOTE_ADDR", addresses.remoteAddress(), RequestId.VARIABLE, RequestId.random()),
                        Bytes.empty(),
                        loop,
                        ended),
                request -> failedFuture(failure));
        input.discard();
        say(port.protocol.refusal(failure.status()));
        ended.complete(null);
        linger();
    }

    /** Sends a few bytes past Undertow. A client that has left no room for them is not reading, and is dropped. */
    void say(byte[] bytes) {
        try {
            if (bytes.length > 0 && output.write(ByteBuffer.wrap(bytes)) < bytes.length) {
                close();
            }
        } catch (IOException e) {
            close();
        }
    }

    /** Closes after a while. With input unread, closing at once would reset the connection and could lose the reply. */
    void linger() {
        endCall();
        input.discard();
        try {
            output.terminateWrites();
        } catch (IOException e) {
            close();
        }
        if (socket.isOpen()) {
            timeLimit.set(LINGER, this::close);
        }
    }

    /** Closes with a reset, the one sign of failure that a body delimited by closing can have. */
    void reset() {
        wasReset = true;
        try {
            socket.setOption(Options.CLOSE_ABORT, true);
        } catch (IOException e) {
            LOG.debug("the connection has closed already", e);
        }
        close();
    }

    @Override
    public void closeIfIdle() {
        if (input.isIdle()) {
            close();
        }
    }

    void close() {
        IoUtils.safeClose(socket);
    }

    private void onClose() {
        timeLimit.clear();
        // The selector keeps a closed connection, and all that Undertow has made of it, until the loop has turned.
        loop.execute(memory::close);
        permit.release().run();
        permit = ConnectionPermit.FREE;
        port.connections.remove(this);
        if (call != null) {
            call.abandon();
            endCall();
        } else if (input.isWithinHead() && !wasReset) {
            LOG.info(
                    "closed the {} connection from {}: {}",
                    port.protocol.listener(),
                    addresses.remoteAddress(),
                    port.protocol.rejection());
        }
    }
}
