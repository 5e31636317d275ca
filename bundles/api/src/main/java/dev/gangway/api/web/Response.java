package dev.gangway.api.web;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Octets;

/**
 * A response. Framing is the listener's job: it takes Content-Length from the body, and the headers hold neither that
 * nor Transfer-Encoding nor Connection. For HEAD, 204 and 304 it closes the body unread.
 *
 * @param reason the reason phrase, as octets
 * @param plainError whether the body is that of {@link #error}, which a page of the site's own may replace
 */
public record Response(int status, String reason, Headers headers, Body body, boolean plainError) {
    public Response(int status, String reason, Headers headers, Body body) {
        this(status, reason, headers, body, false);
    }

    public Response(int status, Headers headers, Body body) {
        this(status, Status.reason(status), headers, body);
    }

    /** A plain page that says only what the status says. The cause is for the log, not for the visitor. */
    public static Response error(int status) {
        Headers headers =
                Headers.of("Content-Type", "text/plain; charset=utf-8").with("Cache-Control", "no-store");
        return new Response(
                status,
                Status.reason(status),
                status == 503 ? headers.with("Retry-After", "1") : headers,
                Bytes.of(Octets.bytes(status + " " + Status.reason(status) + "\n")),
                true);
    }

    /** The 304 for a response with these headers. It leaves out what describes the body (RFC 9110, 15.4.5). */
    public static Response notModified(Headers headers) {
        return new Response(
                304,
                new Headers(
                        headers.list().stream().filter(Response::standsIn304).toList()),
                Bytes.empty());
    }

    private static boolean standsIn304(Header header) {
        return !header.is("Content-Type") && !header.is("Content-Encoding") && !header.is("Content-Language");
    }

    public Response withHeaders(Headers headers) {
        return new Response(status, reason, headers, body, plainError);
    }

    public Response withBody(Body body) {
        return new Response(status, reason, headers, body);
    }
}
