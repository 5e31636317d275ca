package dev.gangway.bridge.undertow;

import dev.gangway.api.site.ClientSettings;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Site;
import dev.gangway.api.web.Router;
import dev.gangway.bridge.OpenConnections;
import dev.gangway.internal.site.ConnectionPermit;
import dev.gangway.internal.site.Sockets;
import dev.gangway.internal.web.Identity;
import io.undertow.UndertowOptions;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.OpenListener;
import io.undertow.util.SameThreadExecutor;
import java.io.IOException;
import java.net.InetAddress;
import java.net.SocketAddress;
import java.nio.channels.UnsupportedAddressTypeException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xnio.ChannelListeners;
import org.xnio.IoUtils;
import org.xnio.OptionMap;
import org.xnio.Options;
import org.xnio.StreamConnection;
import org.xnio.channels.AcceptingChannel;

/** The listening sockets of one protocol. */
final class ProtocolListener {
    private static final Logger LOG = LoggerFactory.getLogger(ProtocolListener.class);
    private static final Duration COMPLAINTS_APART = Duration.ofSeconds(5);
    private static final int MOST_HEADERS = 1_000;

    final Protocol protocol;
    final Router router;
    final String software;
    final OpenConnections connections = new OpenConnections();
    private final Site site;
    private final Sockets sockets;
    private final IoThreads threads;
    private final OpenListener undertow;
    private final List<AcceptingChannel<StreamConnection>> servers = new CopyOnWriteArrayList<>();
    private final AtomicBoolean complained = new AtomicBoolean();

    ProtocolListener(Protocol protocol, Site site, Sockets sockets, Router router, IoThreads threads) {
        this.protocol = protocol;
        this.site = site;
        this.sockets = sockets;
        this.router = router;
        this.threads = threads;
        this.software = site.software();
        // Undertow decodes nothing, and the limits on size are Gangway's own, which follow edits.
        this.undertow = protocol.open(
                OptionMap.builder()
                        .set(UndertowOptions.DECODE_URL, false)
                        .set(UndertowOptions.ALLOW_UNESCAPED_CHARACTERS_IN_URL, true)
                        .set(UndertowOptions.MAX_HEADER_SIZE, Integer.MAX_VALUE)
                        .set(UndertowOptions.MAX_ENTITY_SIZE, -1L)
                        .set(UndertowOptions.MAX_PARAMETERS, Integer.MAX_VALUE)
                        .set(UndertowOptions.MAX_HEADERS, MOST_HEADERS)
                        .set(UndertowOptions.REQUEST_PARSE_TIMEOUT, (int) Limits.HEAD_TIME.toMillis()),
                site.settings());
        undertow.setRootHandler(ProtocolListener::handle);
    }

    /** Dispatching to the same thread only stops Undertow from ending the exchange when this returns. */
    private static void handle(HttpServerExchange exchange) {
        exchange.dispatch(SameThreadExecutor.INSTANCE, () -> UndertowConnection.of(exchange)
                .serve(exchange));
    }

    /** Binds, and reports the outcome. After a swap it binds where the last instance did, even if that was any port. */
    void bind() {
        Listener listener = protocol.listener();
        List<SocketAddress> before = sockets.addresses(listener);
        OptionMap options = OptionMap.builder()
                .set(Options.REUSE_ADDRESSES, true)
                .set(Options.TCP_NODELAY, true)
                .set(Options.KEEP_ALIVE, true)
                .set(Options.BACKLOG, 8192)
                .getMap();
        for (SocketAddress address : before.isEmpty() ? site.settings().addresses(listener) : before) {
            try {
                servers.add(threads.worker.createStreamConnectionServer(
                        address, ChannelListeners.openListenerAdapter(this::accept), options));
            } catch (IOException | UnsupportedAddressTypeException e) {
                stopAccepting();
                sockets.fail(
                        listener,
                        Listener.spell(address) + ": " + e.getMessage()
                                + "; stop what is using it, or name another address");
                return;
            }
        }
        servers.forEach(AcceptingChannel::resumeAccepts);
        sockets.announce(
                listener,
                servers.stream().map(AcceptingChannel::getLocalAddress).toList());
    }

    private void accept(StreamConnection socket) {
        XnioLoop loop = threads.loop(socket.getIoThread());
        loop.run(() -> {
            UndertowConnection connection = new UndertowConnection(this, socket, loop);
            int limit = limits().connections();
            if (connections.add(connection, limit)) {
                if (connection.open()) {
                    undertow.handleEvent(socket);
                }
                return;
            }
            connection.close();
            if (!complained.getAndSet(true)) {
                LOG.warn(
                        "the {} listener is closing connections over its {}; raise limits.connections",
                        protocol.listener().key(),
                        limit);
                loop.after(COMPLAINTS_APART, () -> complained.set(false));
            }
        });
    }

    ClientSettings clients() {
        return site.settings().clients();
    }

    Identity identity() {
        return Identity.of(site.settings());
    }

    ConnectionPermit admit(InetAddress client) {
        return sockets.admit(client);
    }

    Limits limits() {
        return site.settings().limits();
    }

    /** Whether a connection may be kept for another request. */
    boolean isOpen() {
        return !connections.isRetired() && !sockets.isDraining();
    }

    void stopAccepting() {
        servers.forEach(IoUtils::safeClose);
    }
}
