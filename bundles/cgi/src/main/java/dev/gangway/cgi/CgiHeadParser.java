package dev.gangway.cgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.web.Header;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Reads the header block that opens a program's output (RFC 3875, 6.3). Lines end in LF or CRLF.
 *
 * <pre>
 * [ HTTP/1.1 200 OK ]      only from an nph- program
 * Name: value              one or more
 * (an empty line)
 * </pre>
 *
 * Output that cannot be a header block is refused at the first byte that shows it, so nobody waits for the rest.
 */
final class CgiHeadParser {
    private static final String PROTOCOL = "HTTP/";

    private final int limit;
    private final boolean nph;
    private final List<Header> headers = new ArrayList<>();
    private final StringBuilder line = new StringBuilder();
    private Optional<String> statusLine = Optional.empty();
    private boolean inName = true;
    private int size;

    CgiHeadParser(int limit, boolean nph) {
        this.limit = limit;
        this.nph = nph;
    }

    /**
     * Takes the next bytes. Once the block has ended it is returned, and what remains in {@code bytes} is the body.
     *
     * @throws BadOutput if this is no header block
     */
    Optional<CgiHead> accept(ByteBuffer bytes) {
        while (bytes.hasRemaining()) {
            if (++size > limit) {
                throw new BadOutput(
                        "its headers are over " + limit + " bytes; send fewer, or raise limits.response-head");
            }
            char c = (char) (bytes.get() & 0xff);
            if (c != '\n') {
                line.append(c);
                if (inName && !continuesName(c)) {
                    throw notAHeader(line
                            + ISO_8859_1
                                    .decode(bytes)
                                    .toString()
                                    .lines()
                                    .findFirst()
                                    .orElse(""));
                }
            } else if (endLine()) {
                return Optional.of(CgiHead.of(statusLine, headers));
            }
        }
        return Optional.empty();
    }

    private boolean continuesName(char c) {
        boolean first = line.length() == 1;
        boolean folded = first && isBlank(c) && !headers.isEmpty();
        if (folded || (c == ':' && !first) || (c == '/' && opensStatusLine())) {
            inName = false;
            return true;
        }
        return (c == '\r' && first) || Header.isName(String.valueOf(c));
    }

    private boolean opensStatusLine() {
        return nph && headers.isEmpty() && statusLine.isEmpty() && line.indexOf(PROTOCOL) == 0;
    }

    /** Returns whether the line was the empty one. */
    private boolean endLine() {
        int length = line.length();
        String text = line.substring(0, length > 0 && line.charAt(length - 1) == '\r' ? length - 1 : length);
        if (text.isEmpty()) {
            if (headers.isEmpty() && statusLine.isEmpty()) {
                throw new BadOutput("its output starts with an empty line; print a Content-Type header before it");
            }
            return true;
        }
        if (text.chars().anyMatch(c -> (c < ' ' && c != '\t') || c == 0x7f)) {
            throw new BadOutput("the header " + BadOutput.quote(text) + " holds a control character; leave it out");
        }
        if (inName) {
            throw notAHeader(text);
        } else if (opensStatusLine()) {
            int space = text.indexOf(' ');
            statusLine = Optional.of(space < 0 ? "" : text.substring(space).strip());
        } else if (isBlank(text.charAt(0))) {
            Header begun = headers.remove(headers.size() - 1);
            headers.add(new Header(begun.name(), (begun.value() + " " + text.strip()).strip()));
        } else {
            int colon = text.indexOf(':');
            headers.add(new Header(
                    text.substring(0, colon), text.substring(colon + 1).strip()));
        }
        line.setLength(0);
        inName = true;
        return false;
    }

    private static boolean isBlank(char c) {
        return c == ' ' || c == '\t';
    }

    private static BadOutput notAHeader(String text) {
        String remedy = text.startsWith(PROTOCOL)
                ? "print a Status header instead, or give the program a name that starts with nph-"
                : "print the headers, such as Content-Type, and an empty line before anything else";
        return new BadOutput(BadOutput.quote(text) + " is not a header; " + remedy);
    }
}
