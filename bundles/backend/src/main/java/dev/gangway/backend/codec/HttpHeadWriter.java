package dev.gangway.backend.codec;

import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.nio.NHttpMessageWriter;
import org.apache.hc.core5.http.nio.SessionOutputBuffer;

/**
 * Writes a request's head in one piece. HttpCore's own writer copies a character at a time, and unless it also runs an encoder for
 * each line, it writes a question mark for each byte from 0x80 to 0x9f, which spoils UTF-8.
 */
final class HttpHeadWriter implements NHttpMessageWriter<HttpRequest> {
    @Override
    public void write(HttpRequest request, SessionOutputBuffer buffer) {
        StringBuilder head = new StringBuilder(1536);
        head.append(request.getMethod())
                .append(' ')
                .append(request.getRequestUri())
                .append(" HTTP/1.1\r\n");
        for (var header : request.getHeaders()) {
            // A value holds no CR or LF, but some parsers also end a line at a form feed or a vertical tab.
            String value = header.getValue().replace('\f', ' ').replace('\013', ' ');
            head.append(header.getName()).append(": ").append(value).append("\r\n");
        }
        buffer.write(ByteBuffer.wrap(Octets.bytes(head.append("\r\n").toString())));
    }

    @Override
    public void reset() {}
}
