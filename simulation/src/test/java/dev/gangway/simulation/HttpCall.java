package dev.gangway.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Status;
import java.util.Optional;

/** A call in HTTP/1.1. A response that is begun with no Content-Length is sent in chunks. */
final class HttpCall extends BackendCall {
    private boolean chunked;

    private HttpCall(MemoryLink link, String[] line, Headers headers, String body) {
        super(link, line[0], line[1], headers, body);
    }

    /** The request in these octets, if all of it is there. */
    static Optional<BackendCall> parse(MemoryLink link, String octets) {
        String[] parts = octets.split("\r\n\r\n", 2);
        if (parts.length < 2) {
            return Optional.empty();
        }
        Headers headers = parse(parts[0].lines().skip(1));
        return parts[1].length()
                        < Integer.parseInt(headers.first("Content-Length").orElse("0"))
                ? Optional.empty()
                : Optional.of(new HttpCall(link, parts[0].split(" ", 3), headers, parts[1]));
    }

    @Override
    void writeWhole(int status, Headers headers, byte[] body) {
        boolean bodiless = status == 204 || status == 304;
        Headers sized = bodiless || headers.first("Content-Length").isPresent()
                ? headers
                : headers.with("Content-Length", Integer.toString(body.length));
        link.deliver(head(status, sized) + (bodiless || method().equals("HEAD") ? "" : new String(body, ISO_8859_1)));
    }

    @Override
    void writeHead(int status, Headers headers) {
        chunked = headers.first("Content-Length").isEmpty();
        link.deliver(head(status, chunked ? headers.with("Transfer-Encoding", "chunked") : headers));
    }

    @Override
    void writePiece(byte[] piece) {
        String octets = new String(piece, ISO_8859_1);
        link.deliver(chunked ? Integer.toHexString(piece.length) + "\r\n" + octets + "\r\n" : octets);
    }

    @Override
    void writeEnd() {
        link.deliver(chunked ? "0\r\n\r\n" : "");
    }

    private static String head(int status, Headers headers) {
        return "HTTP/1.1 " + status + " " + Status.reason(status) + "\r\n" + lines(headers);
    }
}
