package dev.gangway.internal.cgi;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.ContentLength;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a program's header block means.
 *
 * @param stated whether the program gave the status itself
 * @param headers those that go to the client: all but Status and the ones about framing
 * @param length the Content-Length, or {@link Body#UNKNOWN}
 * @param chunked whether the program sends its body in chunks
 * @param flaw a mistake that has been overlooked, as "cause; remedy"
 */
public record CgiHead(
        int status,
        String reason,
        boolean stated,
        Headers headers,
        long length,
        boolean chunked,
        Optional<String> flaw) {
    /** The head of output that has none. */
    public static final CgiHead NONE =
            new CgiHead(200, Status.reason(200), false, Headers.NONE, Body.UNKNOWN, false, Optional.empty());

    /** Both Apache and nginx go by the three digits, as in {@code 403.1 Denied} or {@code 999}. */
    private static final Pattern CODE = Pattern.compile("([2-9]\\d\\d)(?!\\d)");

    /** These ask the front end to send a file in the body's place. */
    private static final List<String> DELEGATING =
            List.of("X-Accel-Redirect", "X-Sendfile", "X-Sendfile2", "X-LIGHTTPD-send-file");

    private static final List<String> NOT_PASSED =
            List.of("Status", "Content-Length", "Transfer-Encoding", "Connection", "Keep-Alive");

    /**
     * Interprets a header block.
     *
     * @param statusLine without the protocol. Unless the program is an nph- one, it was written for a server that ignores
     *     the line, so Status overrules it and 200 says nothing.
     * @throws BadOutput if the status makes no sense
     */
    static CgiHead of(Optional<String> statusLine, boolean nph, List<Header> lines) {
        Headers block = new Headers(lines);
        Optional<String> stated = statusLine
                .filter(line -> nph)
                .or(() -> block.first("Status"))
                .or(() -> statusLine.filter(line -> !line.startsWith("200")));
        boolean redirects =
                block.first("Location").filter(Predicate.not(String::isEmpty)).isPresent();
        Status status = stated.map(CgiHead::status).orElse(redirects ? Status.of(302) : Status.OK);
        List<String> codings = block.all("Transfer-Encoding");
        List<String> lengths = block.all("Content-Length");
        boolean chunked = codings.stream().anyMatch("chunked"::equalsIgnoreCase);
        long length = length(lengths);
        Optional<String> flaw = codings.stream()
                .filter(coding -> !coding.equalsIgnoreCase("chunked") && !coding.equalsIgnoreCase("identity"))
                .findFirst()
                .map(coding -> "its Transfer-Encoding " + BadOutput.quote(coding) + " is ignored; leave it out");
        if (length == Body.UNKNOWN && !lengths.isEmpty()) {
            flaw = Optional.of("its Content-Length " + BadOutput.quote(String.join(", ", lengths))
                    + " is not one number, and is ignored; correct it, or leave it out");
        }
        return new CgiHead(
                status.code(),
                status.reason(),
                stated.isPresent(),
                passed(lines),
                chunked ? Body.UNKNOWN : length,
                chunked,
                flaw);
    }

    private static Headers passed(List<Header> lines) {
        List<Header> passed = new ArrayList<>(lines);
        passed.removeIf(header -> NOT_PASSED.stream().anyMatch(header::is));
        keepOneType(passed);
        return new Headers(passed);
    }

    /** Removes every Content-Type but the last, and that too if it is empty. */
    public static void keepOneType(List<Header> headers) {
        boolean overruled = false;
        for (int i = headers.size() - 1; i >= 0; i--) {
            Header header = headers.get(i);
            if (header.is("Content-Type")) {
                if (overruled || header.value().isEmpty()) {
                    headers.remove(i);
                }
                overruled = true;
            }
        }
    }

    private static Status status(String text) {
        Matcher code = CODE.matcher(text);
        if (!code.lookingAt()) {
            throw new BadOutput(
                    BadOutput.quote(text) + " is not a status; give one from 200 to 599, like 404 Not Found");
        }
        return Status.parse(text).orElseGet(() -> Status.of(Integer.parseInt(code.group(1))));
    }

    private static long length(List<String> values) {
        long length = Body.UNKNOWN;
        for (String value : values) {
            length = ContentLength.parse(value, length).orElse(Body.UNKNOWN);
            if (length == Body.UNKNOWN) {
                break;
            }
        }
        return length;
    }

    public CgiHead withFlaw(String causeAndRemedy) {
        return new CgiHead(status, reason, stated, headers, length, chunked, Optional.of(causeAndRemedy));
    }

    /** Whether the front end is asked to supply the body. */
    public boolean delegates() {
        return delegates(headers);
    }

    /** The same for the headers of any response. */
    public static boolean delegates(Headers headers) {
        for (String name : DELEGATING) {
            if (headers.first(name).isPresent()) {
                return true;
            }
        }
        return false;
    }

    /** Whether the response is whole with no body at all, whatever length it declares. */
    public boolean needsNoBody() {
        return delegates() || (status / 100 == 3 && headers.first("Location").isPresent());
    }

    /** Whether it has one of the three fields that make a CGI response. */
    public boolean hasCgiField() {
        return stated
                || headers.first("Content-Type").isPresent()
                || headers.first("Location").isPresent();
    }

    /**
     * The path and query of a local redirect (6.2.2). A status, a fragment or a header such as Set-Cookie shows that the
     * redirect is meant for the client.
     */
    public Optional<String> localLocation() {
        return headers.first("Location")
                .filter(location -> location.startsWith("/") && !location.startsWith("//") && !location.contains("#"))
                .filter(location ->
                        !stated && headers.without("Content-Type").list().size() == 1);
    }
}
