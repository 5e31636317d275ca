package dev.gangway.backend.codec;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Status;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.hc.core5.http.ContentLengthStrategy;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.ProtocolException;
import org.apache.hc.core5.http.impl.BasicEntityDetails;
import org.apache.hc.core5.http.message.BasicHeader;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.apache.hc.core5.http.nio.AsyncClientExchangeHandler;
import org.apache.hc.core5.http.nio.CapacityChannel;
import org.apache.hc.core5.http.nio.DataStreamChannel;
import org.apache.hc.core5.http.nio.RequestChannel;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/** One request as HttpCore asks for it, and its response as HttpCore hands it over. */
final class HttpExchangeHandler implements AsyncClientExchangeHandler {
    private final RequestHead request;
    private final ResponseSink sink;
    private final int headLimit;
    private ByteBuffer upload = Body.end();
    private boolean lastPiece;

    /** Whether all of the request has been written. */
    boolean sent;

    /** As {@link HttpFraming#of} gives it, once a head has come that has a body. */
    long framing;

    /** The bytes that have come since the head, or the last of the body, was handed on. */
    long overhead;

    boolean ended;

    @Nullable
    Exception failure;

    HttpExchangeHandler(RequestHead request, ResponseSink sink, int headLimit) {
        this.request = request;
        this.sink = sink;
        this.headLimit = headLimit;
        this.sent = request.length() <= 0;
    }

    void offer(ByteBuffer piece, boolean last) {
        upload = piece;
        lastPiece = last;
    }

    /**
     * Whether a careless back end could have left it out of step: by sending a body for HEAD, or by not reading that of a GET.
     * What came late would be taken for the next visitor's response.
     */
    boolean isRisky() {
        return request.method().equalsIgnoreCase("HEAD")
                || (request.length() > 0 && request.method().equals("GET"));
    }

    /** Whether only the end of the connection will end the body. */
    boolean runsToClose() {
        return framing == ContentLengthStrategy.UNDEFINED;
    }

    @Override
    public void produceRequest(RequestChannel channel, HttpContext context) throws HttpException, IOException {
        BasicHttpRequest head = new BasicHttpRequest(request.method(), null, null, request.target());
        for (Header header : request.headers()) {
            head.addHeader(new BasicHeader(header.name(), header.value()));
        }
        if (request.length() != RequestHead.NO_BODY) {
            head.addHeader("Content-Length", request.length());
        }
        channel.sendRequest(head, sent ? null : new BasicEntityDetails(request.length(), null), context);
    }

    @Override
    public int available() {
        return upload.remaining();
    }

    @Override
    public void produce(DataStreamChannel channel) throws IOException {
        channel.write(upload);
        if (lastPiece && !upload.hasRemaining()) {
            channel.endStream();
            sent = true;
        }
    }

    @Override
    public void consumeInformation(HttpResponse response, HttpContext context) throws HttpException {
        if (response.getCode() == 101) {
            throw new ProtocolException("it switches protocols, which was not asked for");
        }
    }

    @Override
    public void consumeResponse(HttpResponse response, @Nullable EntityDetails entity, HttpContext context)
            throws HttpException {
        int status = response.getCode();
        if (status > 599) {
            throw new ProtocolException(status + " is not a status");
        }
        List<Header> headers = new ArrayList<>();
        long size = 0;
        for (var header : response.getHeaders()) {
            String value = header.getValue();
            headers.add(new Header(header.getName(), value));
            size += header.getName().length() + value.length() + 4;
        }
        if (size > headLimit) {
            throw new ProtocolException("its head is over limits.response-head");
        }
        boolean hasBody = entity != null && request.expectsBody(status);
        framing = hasBody ? HttpFraming.of(response) : 0;
        overhead = 0;
        sink.head(status, reason(response), headers, HttpFraming.declaredLength(response));
        if (entity == null) {
            end();
        }
    }

    private static String reason(HttpResponse response) {
        String reason = response.getReasonPhrase();
        String usual = Status.reason(response.getCode());
        return reason == null
                        || reason.isEmpty()
                        || reason.equals(usual)
                        || reason.chars().anyMatch(c -> c < ' ' || c == 0x7f)
                ? usual
                : reason;
    }

    /** The connection holds a back end back, by not reading. */
    @Override
    public void updateCapacity(CapacityChannel channel) throws IOException {
        channel.update(Integer.MAX_VALUE);
    }

    @Override
    public void consume(ByteBuffer bytes) {
        overhead = 0;
        sink.data(bytes);
    }

    @Override
    public void streamEnd(List<? extends org.apache.hc.core5.http.Header> trailers) {
        end();
    }

    void end() {
        ended = true;
        sink.end();
    }

    @Override
    public void failed(Exception cause) {
        failure = cause;
    }

    @Override
    public void cancel() {
        failed(new ProtocolException("the connection is closing"));
    }

    @Override
    public void releaseResources() {}
}
