package dev.gangway.backend.codec;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.ContentLength;
import org.apache.hc.core5.http.ContentLengthStrategy;
import org.apache.hc.core5.http.HttpMessage;
import org.apache.hc.core5.http.ProtocolException;

/** Where the body of a response ends (RFC 9112, 6.3). One that could be read in two ways is refused. */
final class HttpFraming {
    private HttpFraming() {}

    /** A number of bytes, or one of the constants of {@link ContentLengthStrategy}. */
    static long of(HttpMessage message) throws ProtocolException {
        var codings = message.getHeaders("Transfer-Encoding");
        long length = declaredLength(message);
        if (codings.length == 0) {
            return length == Body.UNKNOWN ? ContentLengthStrategy.UNDEFINED : length;
        } else if (codings.length > 1 || !codings[0].getValue().equalsIgnoreCase("chunked")) {
            throw new ProtocolException("its Transfer-Encoding is not just chunked");
        } else if (length != Body.UNKNOWN) {
            throw new ProtocolException("it has both Content-Length and Transfer-Encoding");
        }
        return ContentLengthStrategy.CHUNKED;
    }

    /** The Content-Length, which may be repeated, or {@link Body#UNKNOWN}. */
    static long declaredLength(HttpMessage message) throws ProtocolException {
        long length = Body.UNKNOWN;
        for (var header : message.getHeaders("Content-Length")) {
            for (String value : header.getValue().split(",", -1)) {
                length = ContentLength.parse(value.strip(), length)
                        .orElseThrow(() -> new ProtocolException("its Content-Length is not one number"));
            }
        }
        return length;
    }
}
