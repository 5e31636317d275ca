package dev.gangway.pgi.wire;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.ContentLength;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Status;
import dev.gangway.internal.cgi.CgiHead;
import java.util.ArrayList;
import java.util.List;

/**
 * The header block of a porthole's response, interpreted by CGI's rules. {@code headers} has folded names, and lacks
 * Status and Content-Length.
 */
public record ResponseBlock(int status, String reason, Headers headers, long length) {
    public static ResponseBlock of(Block block) {
        List<Header> headers = new ArrayList<>(block.lines().size());
        String stated = block.first("location").filter(url -> !url.isEmpty()).isPresent() ? "302" : "";
        long length = Body.UNKNOWN;
        for (Block.Line line : block.lines()) {
            switch (line.key().text()) {
                case "status" -> stated = line.value();
                case "content-length" -> length = length(line.value(), length);
                default -> headers.add(new Header(line.key().text(), line.value()));
            }
        }
        CgiHead.keepOneType(headers);
        Status status = stated.isEmpty() ? Status.OK : status(stated);
        return new ResponseBlock(status.code(), status.reason(), new Headers(headers), length);
    }

    public Response with(Body body) {
        return new Response(status, reason, headers, body);
    }

    private static Status status(String text) {
        return Status.parse(text)
                .orElseThrow(() ->
                        new Failure(502, "its Status is \"" + Octets.text(text) + "\"; send a code from 200 to 599"));
    }

    private static long length(String text, long earlier) {
        return ContentLength.parse(text, earlier)
                .orElseThrow(() -> new Failure(
                        502,
                        "its Content-Length is \"" + Octets.text(text) + "\"; send the body's size in bytes, once"));
    }
}
