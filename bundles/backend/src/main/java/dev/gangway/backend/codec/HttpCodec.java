package dev.gangway.backend.codec;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Body;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.config.CharCodingConfig;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.nio.ClientHttp1StreamDuplexer;
import org.apache.hc.core5.http.impl.nio.ClientHttp1StreamDuplexerFactory;
import org.apache.hc.core5.http.impl.nio.DefaultHttpResponseParserFactory;
import org.apache.hc.core5.http.nio.NHttpMessageParser;
import org.apache.hc.core5.http.nio.SessionInputBuffer;
import org.apache.hc.core5.http.nio.command.RequestExecutionCommand;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.apache.hc.core5.http.protocol.HttpProcessorBuilder;
import org.apache.hc.core5.reactor.Command;
import org.jspecify.annotations.Nullable;

/** HTTP/1.1, spoken by HttpCore's asynchronous client. It has no interceptors, and so adds nothing to a request. */
public final class HttpCodec implements ClientCodec {
    /** The size of each of the client's three buffers. */
    private static final int BUFFER = 4 * 1024;

    private static final int MOST_HEADERS = 1_000;
    private static final int MOST_QUOTED = 100;

    private final BufferSession session = new BufferSession();
    private final ClientHttp1StreamDuplexer client;
    private final int headLimit;
    private @Nullable HttpExchangeHandler exchange;
    private boolean begun;

    /** Whether anything has followed the response, and whether that was more than line ends. */
    private boolean surplus;

    private boolean surplusText;

    public HttpCodec(int headLimit) {
        this.headLimit = headLimit;
        Http1Config config = Http1Config.custom()
                .setBufferSize(BUFFER)
                .setInitialWindowSize(Integer.MAX_VALUE)
                .setMaxLineLength(headLimit)
                .setMaxHeaderCount(MOST_HEADERS)
                .build();
        this.client = new ClientHttp1StreamDuplexerFactory(
                        HttpProcessorBuilder.create().build(),
                        config,
                        CharCodingConfig.DEFAULT,
                        null,
                        () -> new HeadParser(new DefaultHttpResponseParserFactory(config).create()),
                        HttpHeadWriter::new,
                        HttpFraming::of,
                        null,
                        null)
                .create(session);
    }

    @Override
    public List<ByteBuffer> begin(RequestHead request, ResponseSink sink) {
        exchange = new HttpExchangeHandler(request, sink, headLimit);
        begun = false;
        session.enqueue(new RequestExecutionCommand(exchange, HttpCoreContext.create()), Command.Priority.NORMAL);
        try {
            client.onConnect();
            return output();
        } catch (HttpException | IOException e) {
            throw new IllegalStateException("a request cannot be written", e);
        }
    }

    @Override
    public List<ByteBuffer> body(ByteBuffer piece, boolean last) {
        requireNonNull(exchange).offer(piece.duplicate(), last);
        try {
            return output();
        } catch (HttpException | IOException e) {
            throw new IllegalStateException("a request cannot be written", e);
        }
    }

    /** Each turn first flushes what the turn before has made, so the second finishes the job. */
    private List<ByteBuffer> output() throws HttpException, IOException {
        client.onOutput();
        client.onOutput();
        return session.takeWritten();
    }

    @Override
    public void accept(ByteBuffer input) throws BadResponse {
        HttpExchangeHandler current = requireNonNull(exchange);
        if (!input.hasRemaining() && !current.ended) {
            // The client is never told, since it would take half a head for a whole one.
            if (!current.runsToClose()) {
                throw BadResponse.cutShort(begun);
            }
            current.end();
        }
        begun = true;
        session.offer(input);
        try {
            while (input.hasRemaining() && !current.ended) {
                step(current, input);
            }
        } catch (HttpException | IOException | IllegalArgumentException e) {
            throw malformed(e);
        } finally {
            session.offer(Body.end());
        }
        while (input.hasRemaining()) {
            noteSurplus(input.get());
        }
        if (surplusText && current.framing > 0) {
            throw BadResponse.overLength(current.framing);
        }
    }

    private void step(HttpExchangeHandler current, ByteBuffer input) throws HttpException, IOException, BadResponse {
        int before = input.remaining();
        client.onInput(null);
        current.overhead += before - input.remaining();
        if (current.ended) {
            return;
        } else if (current.failure != null) {
            throw malformed(current.failure);
        } else if (current.overhead > headLimit + 2L * BUFFER) {
            throw new BadResponse(
                    "it sends over " + headLimit + " bytes of headers; send fewer, or raise limits.response-head");
        } else if (input.remaining() == before) {
            throw new BadResponse("its response is not HTTP; see its log");
        }
    }

    private void noteSurplus(int octet) {
        surplus = true;
        surplusText |= octet != '\r' && octet != '\n';
    }

    private static BadResponse malformed(Exception cause) {
        String text = String.valueOf(cause.getMessage()).replaceAll("[^ -~]", "?");
        return new BadResponse("its response is not well-formed HTTP ("
                + text.substring(0, Math.min(text.length(), MOST_QUOTED)) + "); correct the application");
    }

    @Override
    public boolean isReusable() {
        HttpExchangeHandler last = requireNonNull(exchange);
        return last.ended
                && last.sent
                && !last.runsToClose()
                && !last.isRisky()
                && !surplus
                && client.isOpen()
                && session.isOpen();
    }

    /** Keeps what follows a response from being taken for the start of the next, which would be another visitor's. */
    private final class HeadParser implements NHttpMessageParser<HttpResponse> {
        private final NHttpMessageParser<HttpResponse> parser;

        HeadParser(NHttpMessageParser<HttpResponse> parser) {
            this.parser = parser;
        }

        @Override
        public @Nullable HttpResponse parse(SessionInputBuffer buffer, boolean endOfStream)
                throws IOException, HttpException {
            if (!requireNonNull(exchange).ended) {
                return parser.parse(buffer, endOfStream);
            }
            while (buffer.hasData()) {
                noteSurplus(buffer.read());
            }
            return null;
        }

        @Override
        public void reset() {
            parser.reset();
        }
    }
}
