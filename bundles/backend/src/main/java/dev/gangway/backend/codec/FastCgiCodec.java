package dev.gangway.backend.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Header;
import dev.gangway.internal.cgi.BadOutput;
import dev.gangway.internal.cgi.CgiHead;
import dev.gangway.internal.cgi.CgiHeadParser;
import dev.gangway.internal.cgi.ChunkDecoder;
import dev.gangway.internal.fastcgi.MalformedRecord;
import dev.gangway.internal.fastcgi.RecordParser;
import dev.gangway.internal.fastcgi.Records;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Asks a FastCGI responder one thing. The connection is never kept: php-fpm gives each a worker for as long as it is
 * open, so idle ones would starve those that wait.
 */
public final class FastCgiCodec implements ClientCodec {
    private static final int ID = 1;

    private final RecordParser records = new RecordParser(this::take);
    private final CgiHeadParser headParser;
    private @Nullable RequestHead request;
    private @Nullable ResponseSink sink;
    private @Nullable CgiHead head;
    private @Nullable ChunkDecoder chunks;
    private long declared = Body.UNKNOWN;
    private long received;
    private boolean begun;
    private boolean ended;
    private int protocolStatus;

    public FastCgiCodec(int headLimit) {
        this.headParser = new CgiHeadParser(headLimit, false, false);
    }

    @Override
    public List<ByteBuffer> begin(RequestHead request, ResponseSink sink) {
        this.request = request;
        this.sink = sink;
        Map<String, String> params = new LinkedHashMap<>(request.params());
        params.put("REQUEST_METHOD", request.method());
        params.putIfAbsent("REQUEST_URI", request.target());
        params.put("CONTENT_LENGTH", request.length() == RequestHead.NO_BODY ? "" : Long.toString(request.length()));
        params.put("CONTENT_TYPE", "");
        for (Header header : request.headers()) {
            params.put((header.is("Content-Type") ? "" : "HTTP_") + Key.variable(header.name()), header.value());
        }
        List<ByteBuffer> bytes = new ArrayList<>(Records.begin(ID, params));
        if (request.length() <= 0) {
            bytes.addAll(Records.stdin(ID, Body.end()));
        }
        return bytes;
    }

    @Override
    public List<ByteBuffer> body(ByteBuffer piece, boolean last) {
        List<ByteBuffer> bytes = new ArrayList<>(Records.stdin(ID, piece));
        if (last) {
            bytes.addAll(Records.stdin(ID, Body.end()));
        }
        return bytes;
    }

    @Override
    public void accept(ByteBuffer input) throws BadResponse {
        if (ended) {
            return;
        } else if (!input.hasRemaining()) {
            throw BadResponse.cutShort(begun);
        }
        begun = true;
        try {
            read(input);
        } catch (BadOutput e) {
            throw new BadResponse(String.valueOf(e.getMessage()));
        }
    }

    private void read(ByteBuffer input) throws BadResponse {
        try {
            records.parse(input);
        } catch (MalformedRecord e) {
            if (!ended) {
                throw new BadResponse(
                        "its answer is not FastCGI (" + e.getMessage() + "); if it speaks HTTP, use the key http");
            }
        }
        if (head != null) {
            BadResponse.checkStatus(head.status());
        }
        if (declared != Body.UNKNOWN && received > declared) {
            throw BadResponse.overLength(declared);
        } else if (ended) {
            finish();
        }
    }

    private void take(int type, int id, ByteBuffer content) throws MalformedRecord {
        if (ended || id == Records.MANAGEMENT) {
            return;
        } else if (id != ID) {
            throw new MalformedRecord("a record is for request " + id + ", which was not made");
        }
        switch (type) {
            case Records.STDOUT -> stdout(content);
            case Records.STDERR ->
                requireNonNull(sink).stderr(ISO_8859_1.decode(content).toString());
            case Records.END_REQUEST -> {
                if (content.remaining() < Long.BYTES) {
                    throw new MalformedRecord("an END_REQUEST record is too short");
                }
                protocolStatus = content.get(content.position() + Integer.BYTES);
                ended = true;
            }
            default -> throw new MalformedRecord("a record has type " + type + ", which no responder sends");
        }
    }

    private void stdout(ByteBuffer content) {
        ResponseSink to = requireNonNull(sink);
        RequestHead asked = requireNonNull(request);
        if (head == null) {
            head = headParser.accept(content).orElse(null);
            if (head == null) {
                return;
            }
            boolean expectsBody = asked.expectsBody(head.status());
            long length = expectsBody && head.needsNoBody() ? Body.UNKNOWN : head.length();
            declared = expectsBody ? length : Body.UNKNOWN;
            chunks = expectsBody && head.chunked() ? new ChunkDecoder() : null;
            head.flaw().ifPresent(to::flaw);
            to.head(head.status(), head.reason(), head.headers().list(), length);
        }
        received += content.remaining();
        if (asked.expectsBody(head.status()) && (declared == Body.UNKNOWN || received <= declared)) {
            to.data(chunks == null ? content : chunks.accept(content));
        }
    }

    private void finish() throws BadResponse {
        if (protocolStatus != Records.REQUEST_COMPLETE) {
            throw new BadResponse("it refused the request, with protocol status " + protocolStatus + "; see its log");
        } else if (head == null) {
            throw new BadResponse(headParser
                    .complaint()
                    .map(BadOutput::getMessage)
                    .orElse("it ended the request before its headers were whole; see its log"));
        } else if (received < declared) {
            throw new BadResponse("its body has " + received + " bytes, and its Content-Length is " + declared
                    + "; correct that, or leave it out");
        }
        ResponseSink to = requireNonNull(sink);
        if (chunks != null && !chunks.hasEnded()) {
            to.data(chunks.finish());
        }
        to.end();
    }

    @Override
    public boolean isReusable() {
        return false;
    }
}
