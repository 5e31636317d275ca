package dev.gangway.cgi;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.ContentLength;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * What a program's header block means.
 *
 * @param stated whether the program gave the status itself
 * @param headers those that go to the client: all but Status and the ones about framing
 * @param length the Content-Length, or {@link Body#UNKNOWN}
 * @param chunked whether the program sends its body in chunks
 */
record CgiHead(int status, String reason, boolean stated, Headers headers, long length, boolean chunked) {
    /** The head of output that has none. */
    static final CgiHead NONE = new CgiHead(200, Status.reason(200), false, Headers.NONE, Body.UNKNOWN, false);

    /**
     * Interprets a header block. {@code statusLine} is an nph- program's, without the protocol.
     *
     * @throws BadOutput if the status or the framing makes no sense
     */
    static CgiHead of(Optional<String> statusLine, List<Header> block) {
        Optional<String> stated = statusLine;
        List<Header> passed = new ArrayList<>(block.size());
        long length = Body.UNKNOWN;
        boolean chunked = false;
        for (Header header : block) {
            if (header.is("Status")) {
                stated = stated.or(() -> Optional.of(header.value()));
            } else if (header.is("Content-Length")) {
                length = length(header.value(), length);
            } else if (header.is("Transfer-Encoding")) {
                chunked |= isChunked(header.value());
            } else if (!header.is("Connection") && !header.is("Keep-Alive")) {
                passed.add(header);
            }
        }
        Headers headers = new Headers(passed);
        boolean redirects =
                headers.first("Location").filter(Predicate.not(String::isEmpty)).isPresent();
        Status status = stated.map(CgiHead::status).orElse(redirects ? Status.of(302) : Status.OK);
        return new CgiHead(
                status.code(), status.reason(), stated.isPresent(), headers, chunked ? Body.UNKNOWN : length, chunked);
    }

    private static Status status(String text) {
        return Status.parse(text)
                .orElseThrow(() -> new BadOutput(
                        BadOutput.quote(text) + " is not a status; give one from 200 to 599, like 404 Not Found"));
    }

    private static long length(String value, long earlier) {
        return ContentLength.parse(value, earlier)
                .orElseThrow(() -> new BadOutput("its Content-Length " + BadOutput.quote(value)
                        + " is not one number; correct it, or leave it out"));
    }

    private static boolean isChunked(String coding) {
        if (!coding.equalsIgnoreCase("chunked") && !coding.equalsIgnoreCase("identity")) {
            throw new BadOutput(
                    "its Transfer-Encoding " + BadOutput.quote(coding) + " is not chunked; use Content-Encoding");
        }
        return coding.equalsIgnoreCase("chunked");
    }

    /** Whether it has one of the three fields that make a CGI response. */
    boolean hasCgiField() {
        return stated
                || headers.first("Content-Type").isPresent()
                || headers.first("Location").isPresent();
    }

    /**
     * The path and query of a local redirect (6.2.2). A status, a fragment or a header such as Set-Cookie shows that the
     * redirect is meant for the client.
     */
    Optional<String> localLocation() {
        return headers.first("Location")
                .filter(location -> location.startsWith("/") && !location.startsWith("//") && !location.contains("#"))
                .filter(location ->
                        !stated && headers.without("Content-Type").list().size() == 1);
    }
}
