package dev.gangway.backend.codec;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Status;
import java.util.List;
import java.util.Map;

/**
 * What a back end is asked. All its strings are {@link Octets}, and none can break out of its line.
 *
 * @param headers all but those that frame the body
 * @param length the body's, or {@link #NO_BODY}
 * @param params what FastCGI says beside the headers; empty for HTTP
 */
public record RequestHead(String method, String target, List<Header> headers, long length, Map<String, String> params) {
    /** Unlike a length of 0, it is not mentioned. */
    public static final long NO_BODY = -1;

    /** Whether asking twice does no more than asking once (RFC 9110, 9.2.2). */
    public boolean isIdempotent() {
        return switch (method) {
            case "GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE" -> true;
            default -> false;
        };
    }

    /** Whether it only reads, and so may be sent to another address while the first may still be working on it. */
    public boolean isSafe() {
        return length <= 0 && (method.equals("GET") || method.equals("HEAD"));
    }

    /** Whether a response with this status has a body. */
    public boolean expectsBody(int status) {
        return Status.allowsBody(status) && !method.equals("HEAD");
    }

    public RequestHead withoutRange() {
        List<Header> others = headers.stream()
                .filter(header -> !header.is("Range") && !header.is("If-Range"))
                .toList();
        return new RequestHead(method, target, others, length, params);
    }

    public RequestHead withParams(Map<String, String> params) {
        return new RequestHead(method, target, headers, length, params);
    }
}
