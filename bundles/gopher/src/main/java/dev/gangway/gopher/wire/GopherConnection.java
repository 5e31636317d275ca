package dev.gangway.gopher.wire;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Sockets;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.serve.ClientConnection;
import dev.gangway.gopher.serve.ContentResolver;
import dev.gangway.gopher.serve.Services;
import dev.gangway.gopher.tls.TlsIdentityWatcher;
import dev.gangway.gopher.tls.TlsLink;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** One connection, from its first byte to its close: reads each request, has it answered, and sends the reply. */
public final class GopherConnection {
    private static final Logger LOG = LoggerFactory.getLogger(GopherConnection.class);

    private final Port port;
    private final Loop loop;
    private Link link;
    private InputBuffer inbox;
    private boolean secure;
    /** Whether the reply is streamed up to the close, so that a plain close would make it look whole. */
    private boolean openEnded;

    /** Whether the client may still send something, which would make a plain close reset the connection. */
    private boolean lingers;

    /** What the connections of one listener share. */
    public record Port(
            Listener listener,
            Dialect dialect,
            Services services,
            ContentResolver catalog,
            TlsIdentityWatcher credentials,
            Sockets sockets) {}

    private GopherConnection(Port port, Link link) {
        this.port = port;
        this.loop = link.loop();
        this.link = link;
        this.inbox = new InputBuffer(link, Body.end());
    }

    /** Takes a connection over. Call it on the link's loop. */
    public static void begin(Port port, Link link) {
        new GopherConnection(port, link).run();
    }

    private void run() {
        CompletableFuture<Void> over = inTime(inbox.peek().thenCompose(this::open))
                .thenCompose(this::serve)
                .thenCompose(
                        again -> again ? loop.repeat(() -> inTime(read()).thenCompose(this::serve)) : Futures.done());
        loop.when(over, done -> part(), this::abandon);
    }

    private <T> CompletableFuture<T> inTime(CompletableFuture<T> head) {
        return loop.within(
                Limits.HEAD_TIME, head, () -> new RefusedRequest(GopherError.MALFORMED, "no request came in time"));
    }

    /** No selector starts with the byte that starts a TLS handshake. */
    private CompletableFuture<Optional<DialectExchange>> open(ByteBuffer first) {
        if (TlsLink.isHandshake(first)) {
            Optional<Link> wrapped = port.credentials().secure(link, first);
            if (wrapped.isEmpty()) {
                LOG.debug("{} wants TLS, and the site has no [tls]", link.remoteAddress());
                return completedFuture(Optional.empty());
            }
            link = wrapped.get();
            inbox = new InputBuffer(link, Body.end());
            secure = true;
        }
        return read();
    }

    private CompletableFuture<Optional<DialectExchange>> read() {
        Settings settings = port.services().site().settings();
        ClientConnection caller = new ClientConnection(
                port.listener(),
                loop,
                (InetSocketAddress) link.localAddress(),
                (InetSocketAddress) link.remoteAddress(),
                secure);
        return inbox.line(settings.limits().selector()).thenCompose(line -> {
            lingers = !line.terminated();
            return line.isAbsent()
                    ? completedFuture(Optional.empty())
                    : port.dialect().read(line, inbox, caller, settings).thenApply(Optional::of);
        });
    }

    /** Yields whether to read another request. */
    private CompletableFuture<Boolean> serve(Optional<DialectExchange> next) {
        if (next.isEmpty()) {
            return completedFuture(false);
        }
        DialectExchange call = next.get();
        Request request = call.inquiry().request();
        lingers |= call.block().isPresent() || port.listener() == Listener.NEWGOPHER;
        CompletableFuture<Void> sent = port.services()
                .router()
                .serve(request, counted -> respond(call))
                .thenCompose(response -> send(call, response.body()));
        if (!sent.isDone() && call.block().isEmpty() && !secure) {
            // A client may stop sending and still wait for its reply, so only a reset says that it has gone.
            // TLS 1.2 has no such half-close: reading ahead to its closing alert would forfeit the reply.
            loop.when(inbox.peek(), bytes -> {}, reset -> request.ended().complete(null));
        }
        return sent.whenComplete((done, failure) -> request.ended().complete(null))
                .thenApply(done -> call.allowsAnother() && !(port.sockets().isDraining() && inbox.isEmpty()));
    }

    private CompletableFuture<Response> respond(DialectExchange call) {
        return Futures.attempt(() -> call.answer(port.catalog()))
                .handle((reply, failure) ->
                        failure == null ? new Response(200, Headers.NONE, reply) : refuse(call, failure));
    }

    private static Response refuse(DialectExchange call, Throwable failure) {
        RefusedRequest refused = call.block().filter(DataBlock::isShort).isPresent()
                ? new RefusedRequest(GopherError.WRONG_SIZE, "the client sent less data than it announced")
                : RefusedRequest.from(failure);
        int status = refused.refusal().status();
        Level level = call.inquiry().ended().isDone() ? Level.DEBUG : status >= 500 ? Level.ERROR : Level.INFO;
        LOG.atLevel(level)
                .setCause(refused.getCause())
                .log("gopher {}: {}: {}", brief(call.inquiry().selector()), status, refused.getMessage());
        return new Response(status, Headers.NONE, call.refuse(refused.refusal()));
    }

    private static String brief(String selector) {
        return Octets.text(selector.length() <= 200 ? selector : selector.substring(0, 200) + "...");
    }

    private CompletableFuture<Void> send(DialectExchange call, Body reply) {
        if (reply instanceof Bytes whole) {
            return write(whole.slices(), whole.length());
        }
        lingers = true;
        openEnded = !call.allowsAnother();
        return Bodies.pump(loop, reply, piece -> write(List.of(piece), piece.remaining() + call.bytesHeld()));
    }

    private CompletableFuture<Void> write(List<ByteBuffer> buffers, long bytesHeld) {
        CompletableFuture<Void> written = link.write(buffers);
        if (!written.isDone()) {
            lingers = true;
            port.sockets().backlog().hold(written, bytesHeld, loop, this::drop);
        }
        return written;
    }

    /** The usual request, a line and nothing more, needs no polite close: that would double its system calls. */
    private void part() {
        if (lingers || secure || !inbox.isEmpty()) {
            link.finish();
        } else {
            link.close();
        }
    }

    private void abandon(Throwable failure) {
        if (failure instanceof Failure cut) {
            LOG.warn("a Gopher reply was cut short: {}", cut.getMessage());
        } else if (failure instanceof IOException || failure instanceof RefusedRequest) {
            LOG.debug("{} is dropped: {}", link.remoteAddress(), failure.toString());
        } else {
            LOG.error("a Gopher connection failed", failure);
        }
        drop();
    }

    private void drop() {
        if (openEnded) {
            link.reset();
        } else {
            link.close();
        }
    }
}
