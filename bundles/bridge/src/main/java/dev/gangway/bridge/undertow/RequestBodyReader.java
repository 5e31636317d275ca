package dev.gangway.bridge.undertow;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.Failure;
import dev.gangway.bridge.Exchange;
import io.undertow.server.HttpServerExchange;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.xnio.channels.StreamSourceChannel;

/** The body of a request. A client that waits to be asked for it is asked by the first read. */
final class RequestBodyReader implements Body {
    private final UndertowConnection connection;
    private final HttpServerExchange exchange;
    private final long length;
    private @Nullable StreamSourceChannel channel;
    private @Nullable CompletableFuture<ByteBuffer> reader;
    private boolean ended;
    private boolean closed;

    RequestBodyReader(UndertowConnection connection, HttpServerExchange exchange, long length) {
        this.connection = connection;
        this.exchange = exchange;
        this.length = length;
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        if (channel == null && !closed) {
            channel = exchange.getRequestChannel();
            channel.getReadSetter().set(this::receive);
            connection.say(connection.port.protocol.invitation(exchange));
        }
        if (ended) {
            return completedFuture(Body.end());
        }
        if (closed) {
            return failedFuture(Exchange.uploadCutShort());
        }
        CompletableFuture<ByteBuffer> piece = new CompletableFuture<>();
        reader = piece;
        receive(requireNonNull(channel));
        return piece;
    }

    private void receive(StreamSourceChannel source) {
        ByteBuffer scratch = connection.loop().scratch.clear();
        int count = 0;
        try {
            while (reader != null && scratch.hasRemaining() && (count = source.read(scratch)) > 0) {
                // Take all that has come.
            }
        } catch (IOException | RuntimeException malformedOrGone) {
            connection.close();
            close();
        }
        CompletableFuture<ByteBuffer> waiting = reader;
        Failure malformed = connection.input.malformed();
        if (waiting != null && malformed != null) {
            reader = null;
            source.suspendReads();
            waiting.completeExceptionally(malformed);
            return;
        }
        if (waiting != null && count == 0 && scratch.position() == 0) {
            source.resumeReads();
            return;
        }
        source.suspendReads();
        if (waiting != null) {
            reader = null;
            ended = count < 0;
            if (ended) {
                connection.input.watch();
            }
            waiting.complete(
                    ByteBuffer.allocate(scratch.position()).put(scratch.flip()).flip());
        }
    }

    @Override
    public void close() {
        connection.loop().run(() -> {
            closed = true;
            CompletableFuture<ByteBuffer> waiting = reader;
            reader = null;
            if (waiting != null) {
                waiting.completeExceptionally(Exchange.uploadCutShort());
            }
        });
    }
}
