package dev.gangway.gopher.wire;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.Response;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.serve.ClientConnection;
import dev.gangway.gopher.serve.ContentResolver;
import dev.gangway.gopher.serve.SiteServices;
import dev.gangway.gopher.tls.TlsIdentityWatcher;
import dev.gangway.internal.io.TlsLink;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import dev.gangway.internal.site.ConnectionPermit;
import dev.gangway.internal.site.Sockets;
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

    /** The objects that carry a request through a dialect and a handler. */
    private static final int REQUEST_BYTES = 8 * 1024;

    /** So many of a program's variables hold the selector or the search. */
    private static final int COPIES = 8;

    private final Context context;
    private final Loop loop;
    private Link link;
    private InputBuffer input;
    private boolean secure;

    /** That of the latest request, for the log. */
    private String requestId = "";

    private CompletableFuture<Void> requestEnded = Futures.done();
    /** Whether the reply is streamed up to the close, so that a plain close would make it look whole. */
    private boolean openEnded;

    /** Whether the client may still send something, which would make a plain close reset the connection. */
    private boolean lingers;

    /** What the connections of one listener share. */
    public record Context(
            Listener listener,
            Dialect dialect,
            SiteServices services,
            ContentResolver resolver,
            TlsIdentityWatcher identities,
            Sockets sockets) {}

    private GopherConnection(Context context, Link link) {
        this.context = context;
        this.loop = link.loop();
        this.link = link;
        this.input = new InputBuffer(link, Body.end());
    }

    /** Takes a connection over. Call it on the link's loop. */
    public static void begin(Context context, Link link) {
        new GopherConnection(context, link).run();
    }

    private void run() {
        CompletableFuture<Void> over = inTime(input.peek().thenCompose(this::open))
                .thenCompose(this::serve)
                .thenCompose(
                        again -> again ? loop.repeat(() -> inTime(read()).thenCompose(this::serve)) : Futures.done());
        loop.when(over, done -> finish(), this::abandon);
    }

    private <T> CompletableFuture<T> inTime(CompletableFuture<T> head) {
        return loop.within(
                Limits.HEAD_TIME, head, () -> new RefusedRequest(GopherError.MALFORMED, "no request came in time"));
    }

    /** No selector starts with the byte that starts a TLS handshake. */
    private CompletableFuture<Optional<DialectExchange>> open(ByteBuffer first) {
        if (TlsLink.isHandshake(first)) {
            Optional<Link> wrapped = context.identities().secure(link, first);
            if (wrapped.isEmpty()) {
                LOG.debug("{} wants TLS, and the site has no [tls]", link.remoteAddress());
                return completedFuture(Optional.empty());
            }
            link = wrapped.get();
            input = new InputBuffer(link, Body.end());
            secure = true;
        }
        return read();
    }

    private CompletableFuture<Optional<DialectExchange>> read() {
        Settings settings = context.services().site().settings();
        ClientConnection client = new ClientConnection(
                context.listener(),
                loop,
                (InetSocketAddress) link.localAddress(),
                (InetSocketAddress) link.remoteAddress(),
                secure,
                MemoryBudget.HEAP.open(MemoryUse.REQUEST, loop, this::cut));
        return input.line(settings.limits().selector()).thenCompose(line -> {
            lingers = !line.terminated();
            return line.isAbsent()
                    ? completedFuture(Optional.empty())
                    : context.dialect().read(line, input, client, settings).thenApply(Optional::of);
        });
    }

    /** Yields whether to read another request. */
    private CompletableFuture<Boolean> serve(Optional<DialectExchange> next) {
        if (next.isEmpty()) {
            return completedFuture(false);
        }
        DialectExchange exchange = next.get();
        requestId = exchange.request().id();
        Request cgiRequest = exchange.request().cgiRequest();
        requestEnded = cgiRequest.ended();
        requestEnded.thenRun(cgiRequest.memory()::close);
        lingers |= exchange.block().isPresent() || context.listener() == Listener.NEWGOPHER;
        CompletableFuture<Void> sent = context.services()
                .router()
                .serve(cgiRequest, counted -> respond(exchange, counted))
                .thenCompose(response -> send(exchange, response.body()));
        int text = exchange.request().selector().length()
                + exchange.request().search().length();
        if (!sent.isDone() && !cgiRequest.memory().tryCharge(REQUEST_BYTES + (long) COPIES * text)) {
            cut();
        }
        if (!sent.isDone() && exchange.block().isEmpty() && !secure) {
            // A client may stop sending and still wait for its reply, so only a reset says that it has gone.
            // TLS 1.2 has no such half-close: reading ahead to its closing alert would forfeit the reply.
            loop.when(input.peek(), bytes -> {}, reset -> cgiRequest.ended().complete(null));
        }
        return sent.whenComplete((done, failure) -> cgiRequest.ended().complete(null))
                .thenApply(done -> exchange.allowsAnother()
                        && !link.isOverLimit()
                        && !(context.sockets().isDraining() && input.isEmpty()));
    }

    private CompletableFuture<Response> respond(DialectExchange exchange, Request counted) {
        return Futures.attempt(() -> {
                    if (link.isOverLimit()) {
                        throw new Failure(429, ConnectionPermit.REFUSAL);
                    }
                    context.services().router().admit(counted);
                    return exchange.answer(context.resolver());
                })
                .handle((reply, failure) ->
                        failure == null ? new Response(200, Headers.NONE, reply) : refuse(exchange, failure));
    }

    private static Response refuse(DialectExchange exchange, Throwable failure) {
        if (Failure.from(failure, 500).status() == 429) {
            // The limit logs each client once, and this is no error of the server's.
            return new Response(429, Headers.NONE, exchange.refuse(GopherError.BUSY));
        }
        RefusedRequest refused = exchange.block().filter(DataBlock::isShort).isPresent()
                ? new RefusedRequest(GopherError.WRONG_SIZE, "the client sent less data than it announced")
                : RefusedRequest.from(failure);
        int status = refused.error().status();
        Level level = exchange.request().ended().isDone() ? Level.DEBUG : status >= 500 ? Level.ERROR : Level.INFO;
        RequestId.log(LOG, level, exchange.request().id())
                .setCause(refused.getCause())
                .log("gopher {}: {}: {}", brief(exchange.request().selector()), status, refused.getMessage());
        return new Response(status, Headers.NONE, exchange.refuse(refused.error()));
    }

    private static String brief(String selector) {
        return Octets.text(selector.length() <= 200 ? selector : selector.substring(0, 200) + "...");
    }

    private CompletableFuture<Void> send(DialectExchange exchange, Body reply) {
        if (reply instanceof Bytes whole) {
            return write(whole.slices());
        }
        lingers = true;
        openEnded = !exchange.allowsAnother();
        return Bodies.pump(loop, reply, piece -> write(List.of(piece)));
    }

    private CompletableFuture<Void> write(List<ByteBuffer> buffers) {
        CompletableFuture<Void> written = link.write(buffers);
        if (!written.isDone()) {
            lingers = true;
        }
        return written;
    }

    /** The usual request, a line and nothing more, needs no polite close: that would double its system calls. */
    private void finish() {
        if (lingers || secure || !input.isEmpty()) {
            link.finish();
        } else {
            link.close();
        }
    }

    private void abandon(Throwable failure) {
        if (failure instanceof Failure cut) {
            RequestId.log(LOG, Level.WARN, requestId).log("a Gopher reply was cut short: {}", cut.getMessage());
        } else if (failure instanceof IOException
                || failure instanceof MemoryShortage
                || failure instanceof RefusedRequest) {
            LOG.debug("{} is dropped: {}", link.remoteAddress(), failure.toString());
        } else {
            RequestId.log(LOG, Level.ERROR, requestId).setCause(failure).log("a Gopher connection failed");
        }
        drop();
    }

    private void cut() {
        link.reset();
        requestEnded.complete(null);
    }

    private void drop() {
        if (openEnded) {
            link.reset();
        } else {
            link.close();
        }
    }
}
