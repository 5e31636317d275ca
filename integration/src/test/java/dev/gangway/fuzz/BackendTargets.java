package dev.gangway.fuzz;

import static dev.gangway.fuzz.Target.check;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.backend.codec.BadResponse;
import dev.gangway.backend.codec.ClientCodec;
import dev.gangway.backend.codec.FastCgiCodec;
import dev.gangway.backend.codec.HttpCodec;
import dev.gangway.backend.codec.RequestHead;
import dev.gangway.backend.codec.ResponseSink;
import dev.gangway.backend.message.ForwardedResponse;
import dev.gangway.backend.message.GzipDecoder;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.DataFormatException;

/** The fuzz targets for what back ends send. */
final class BackendTargets {
    private static final int HEAD_LIMIT = 64 * 1024;
    private static final int MOST_INFLATED = 1 << 20;

    private BackendTargets() {}

    static void http(byte[] input) {
        for (String method : List.of("GET", "HEAD")) {
            Target.checkSplits(input, pieces -> parse(new HttpCodec(HEAD_LIMIT), method, pieces));
        }
    }

    static void fastCgi(byte[] input) {
        for (String method : List.of("GET", "HEAD")) {
            Target.checkSplits(input, pieces -> parse(new FastCgiCodec(HEAD_LIMIT), method, pieces));
        }
    }

    private static String parse(ClientCodec codec, String method, List<ByteBuffer> pieces) {
        RequestHead request = new RequestHead(method, "/", List.of(), RequestHead.NO_BODY, Map.of());
        Recording response = new Recording(request);
        codec.begin(request, response);
        try {
            for (ByteBuffer piece : pieces) {
                if (piece.hasRemaining()) {
                    boolean surplus = response.ended;
                    codec.accept(piece);
                    check(!surplus || !codec.isReusable(), "a connection with anything after its response is not kept");
                }
            }
            boolean reusable = codec.isReusable();
            codec.accept(Body.end());
            check(response.ended, "a response that is not refused ends");
            return reusable + " " + response.head + response.body;
        } catch (BadResponse refused) {
            return "refused";
        }
    }

    private static final class Recording implements ResponseSink {
        private final RequestHead request;
        private final StringBuilder body = new StringBuilder();
        private String head = "";
        private long expected;
        private boolean ended;

        Recording(RequestHead request) {
            this.request = request;
        }

        @Override
        public void head(int status, String reason, List<Header> headers, long length) {
            check(
                    head.isEmpty() && status >= 200 && !reason.matches("(?s).*[\r\n\0].*"),
                    "there is one head, and it can be sent");
            Headers passed = ForwardedResponse.headers(headers);
            check(
                    Stream.of("Content-Length", "Transfer-Encoding", "Connection")
                            .allMatch(name -> passed.first(name).isEmpty()),
                    "no framing is passed on");
            head = status + reason + passed + length;
            expected = request.expectsBody(status) ? length : 0;
        }

        @Override
        public void data(ByteBuffer bytes) {
            check(!head.isEmpty() && !ended, "data comes between the head and the end");
            body.append(ISO_8859_1.decode(bytes));
        }

        @Override
        public void end() {
            check(!head.isEmpty() && !ended, "it ends once, after its head");
            check(expected == Body.UNKNOWN || expected == body.length(), "a body that ends has its declared length");
            ended = true;
        }

        @Override
        public void flaw(String causeAndRemedy) {}

        @Override
        public void stderr(String text) {}
    }

    static void gzip(byte[] input) {
        Target.checkSplits(input, BackendTargets::inflate);
    }

    private static String inflate(List<ByteBuffer> pieces) {
        StringBuilder out = new StringBuilder("=");
        try (GzipDecoder decoder = new GzipDecoder()) {
            for (ByteBuffer piece : pieces) {
                for (ByteBuffer plain = decoder.inflate(piece); plain.hasRemaining(); plain = decoder.inflate(piece)) {
                    if (out.append(ISO_8859_1.decode(plain)).length() > MOST_INFLATED) {
                        return "refused";
                    }
                }
                check(!piece.hasRemaining(), "all input is consumed");
            }
            return decoder.isWhole() ? out.toString() : "refused";
        } catch (DataFormatException refused) {
            return "refused";
        }
    }
}
