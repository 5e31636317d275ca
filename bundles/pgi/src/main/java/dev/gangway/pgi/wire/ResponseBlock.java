package dev.gangway.pgi.wire;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A porthole's response block, read as CGI reads one. The headers have folded names, and lack the two read here. */
public record ResponseBlock(int status, String reason, Headers headers, long length) {
    private static final Pattern STATUS = Pattern.compile("([2-5]\\d\\d)(?:[ \\t]+(.*))?", Pattern.DOTALL);
    private static final int MOST_DIGITS = 18;

    public static ResponseBlock of(Block block) {
        List<Header> headers = new ArrayList<>(block.lines().size());
        String status = block.first("location").isPresent() ? "302" : "";
        long length = Body.UNKNOWN;
        for (Block.Line line : block.lines()) {
            switch (line.key().text()) {
                case "status" -> status = line.value();
                case "content-length" -> length = length(line.value(), length);
                default -> headers.add(new Header(line.key().text(), line.value()));
            }
        }
        if (status.isEmpty()) {
            return new ResponseBlock(200, "OK", new Headers(headers), length);
        }
        Matcher parts = STATUS.matcher(status);
        if (!parts.matches()) {
            throw new Failure(502, "its Status is \"" + Octets.text(status) + "\"; send a code from 200 to 599");
        }
        int code = Integer.parseInt(parts.group(1));
        return new ResponseBlock(
                code, requireNonNullElse(parts.group(2), Status.reason(code)), new Headers(headers), length);
    }

    public Response with(Body body) {
        return new Response(status, reason, headers, body);
    }

    private static long length(String text, long earlier) {
        boolean number = !text.isEmpty() && text.length() <= MOST_DIGITS;
        for (int i = 0; i < text.length(); i++) {
            number &= text.charAt(i) >= '0' && text.charAt(i) <= '9';
        }
        if (!number || (earlier != Body.UNKNOWN && earlier != Long.parseLong(text))) {
            throw new Failure(
                    502, "its Content-Length is \"" + Octets.text(text) + "\"; send the body's size in bytes, once");
        }
        return Long.parseLong(text);
    }
}
