package dev.gangway.bridge.undertow;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Status;
import dev.gangway.bridge.Exchange;
import dev.gangway.bridge.RequestHeads;
import dev.gangway.bridge.ResponseWriter;
import dev.gangway.internal.site.ConnectionPermit;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One request that Undertow has parsed, and its response. */
final class UndertowRequest implements ResponseWriter {
    /** Undertow counts the values of one header in a byte. */
    private static final int MOST_VALUES = Byte.MAX_VALUE;

    private final UndertowConnection connection;
    private final HttpServerExchange undertow;
    private final Exchange exchange;
    private @Nullable RequestBodyReader upload;
    private @Nullable ResponseBodyWriter download;

    /** Whether the request is answered before all of it has been read, which leaves the connection of no more use. */
    private boolean unread;

    private boolean chunked;
    private boolean concluded;

    UndertowRequest(UndertowConnection connection, HttpServerExchange undertow) {
        this.connection = connection;
        this.undertow = undertow;
        this.exchange = new Exchange(connection.port.router, connection.loop(), this);
    }

    void serve() {
        Map<String, String> variables = new HashMap<>(32);
        RequestTarget target = new RequestTarget(undertow.getRequestURI(), undertow.getQueryString());
        if (connection.input.head() instanceof HttpHeadScanner head) {
            target = new RequestTarget(head.wholeUrl().orElse(target.path()), head.query());
            head.spaced.restore(undertow.getRequestHeaders());
        }
        String path = Percent.decode(RequestVariables.describe(undertow, target, variables));
        variables.put("SERVER_SOFTWARE", connection.port.software);
        connection.port.protocol.describe(undertow, connection, variables);
        long length;
        try {
            if (connection.isOverLimit()) {
                throw new Failure(429, ConnectionPermit.REFUSAL);
            }
            RequestVariables.checkTarget(variables.getOrDefault("REQUEST_URI", ""));
            length = bodyLength(variables);
        } catch (Failure failure) {
            unread = true;
            exchange.refuse(path, variables, failure);
            return;
        }
        upload = length == 0 ? null : new RequestBodyReader(connection, undertow, length);
        exchange.serve(path, variables, Map.of(), upload == null ? Bytes.empty() : upload, Optional.empty());
        if (length == 0 && !concluded) {
            connection.input.watch();
        }
        if (!concluded && length == Body.UNKNOWN) {
            // Undertow may keep a buffer of chunks that it has not got to.
            exchange.hold(connection.port.protocol.bufferSize());
        }
    }

    /** Undertow takes any coding for chunked, and lets a length overflow. Either could hide one request in another. */
    private long bodyLength(Map<String, String> variables) {
        String coding = undertow.getRequestHeaders().getFirst(Headers.TRANSFER_ENCODING);
        if (coding == null) {
            return Math.max(0, RequestHeads.length(variables.getOrDefault("CONTENT_LENGTH", "")));
        }
        if (!coding.equalsIgnoreCase("chunked")) {
            throw new Failure(501, "the body has a transfer coding other than chunked");
        }
        if (connection.port.protocol instanceof Http) {
            if (!undertow.isHttp11()) {
                throw new Failure(400, "the body is chunked, which HTTP/1.0 does not know");
            }
            connection.input.expectChunks();
        }
        return Body.UNKNOWN;
    }

    /** The connection has closed. */
    void abandon() {
        exchange.abandon();
        if (upload != null) {
            upload.close();
        }
        if (download != null) {
            download.abandon();
        }
    }

    @Override
    public void open(Response response) {
        unread |= !undertow.isRequestComplete();
        if (upload != null) {
            upload.close();
        }
        if (unread) {
            connection.input.discard();
        }
        if (unread || !connection.port.isOpen()) {
            undertow.setPersistent(false);
        }
        undertow.setStatusCode(response.status()).setReasonPhrase(response.reason());
        HeaderMap headers = undertow.getResponseHeaders();
        List<Header> overflow = new ArrayList<>();
        for (Header header : response.headers()) {
            HttpString known = Headers.fromCache(header.name());
            HttpString name = known == null ? new HttpString(header.name()) : known;
            if (headers.count(name) == MOST_VALUES) {
                // The earlier values make room, and are sent first.
                headers.get(name).forEach(value -> overflow.add(new Header(header.name(), value)));
                headers.remove(name);
            }
            headers.add(name, header.value());
        }
        connection.output.insertHeaders(overflow);
        long length = response.body().length();
        if (!Status.allowsBody(response.status())) {
            return;
        }
        if (length != Body.UNKNOWN) {
            headers.put(Headers.CONTENT_LENGTH, length);
        } else if (connection.port.protocol.needsChunks(undertow)) {
            chunked = true;
            headers.put(Headers.TRANSFER_ENCODING, "chunked");
        }
    }

    @Override
    public CompletableFuture<Void> send(List<ByteBuffer> pieces, boolean last) {
        if (download == null) {
            download = new ResponseBodyWriter(connection, undertow.getResponseChannel(), this::conclude);
        }
        return download.send(pieces, last);
    }

    private void conclude() {
        concluded = true;
        if (unread || !undertow.isPersistent() || connection.input.isReadShutdown()) {
            connection.linger();
        } else {
            connection.next();
        }
    }

    /** Sends a byte that the response is certain to go on with, if there is one. */
    void sendEarlyByte() throws IOException {
        if (download == null) {
            connection.output.sendStatusByte();
        } else if (chunked && download.isIdle()) {
            connection.output.sendChunkSizeZero();
        }
    }

    @Override
    public void cut() {
        if (undertow.isHttp11()) {
            connection.close();
        } else {
            connection.reset();
        }
    }
}
