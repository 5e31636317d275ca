package dev.gangway.internal.cgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.web.Header;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Reads the header block that opens a program's output (RFC 3875, 6.3). Lines end in LF, with any CRs around it.
 *
 * <pre>
 * [ HTTP/1.1 200 OK ]
 * Name: value              one or more
 * (an empty line)
 * </pre>
 *
 * It takes what fcgiwrap behind nginx takes: a byte-order mark, a status line from any program, and stray words among the
 * headers. Output that cannot be a header block is refused at the first byte that shows it, so nobody waits for the rest.
 */
public final class CgiHeadParser {
    private static final String PROTOCOL = "HTTP/";
    private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

    private final int limit;
    private final boolean nph;
    private final boolean strict;
    private final List<Header> headers = new ArrayList<>();
    private final StringBuilder line = new StringBuilder();
    private Optional<String> statusLine = Optional.empty();

    /** The first line that was no header, and was passed over. */
    private Optional<String> stray = Optional.empty();

    /** Whether a line has opened with a CR, and whether the one being read has. */
    private boolean crFollowsLf;

    private boolean openedWithCr;
    private boolean inName = true;
    private int size;

    /**
     * @param nph whether the program is meant to print a status line
     * @param strict for output that need not have headers, where tolerance would take text for them
     */
    public CgiHeadParser(int limit, boolean nph, boolean strict) {
        this.limit = limit;
        this.nph = nph;
        this.strict = strict;
    }

    /**
     * Takes the next bytes. Once the block has ended it is returned, and what remains in {@code bytes} is the body.
     *
     * @throws BadOutput if this is no header block
     */
    public Optional<CgiHead> accept(ByteBuffer bytes) {
        while (bytes.hasRemaining()) {
            if (++size > limit) {
                throw complaint()
                        .orElse(new BadOutput(
                                "its headers are over " + limit + " bytes; send fewer, or raise limits.response-head"));
            }
            char c = (char) (bytes.get() & 0xff);
            if (c == '\n') {
                if (endLine()) {
                    return Optional.of(head());
                }
            } else if (!append(c)) {
                String rest =
                        ISO_8859_1.decode(bytes).toString().lines().findFirst().orElse("");
                throw notAHeader(stray.orElse(line + rest));
            }
        }
        return Optional.empty();
    }

    /** What shows that a block which has not ended was none in the first place. */
    public Optional<BadOutput> complaint() {
        String name = line.toString().split(":", 2)[0].strip();
        boolean plausible = name.isEmpty() || Header.isName(name) || isBlank(line.charAt(0)) || opensStatusLine();
        return stray.or(() -> plausible ? Optional.empty() : Optional.of(line.toString()))
                .map(CgiHeadParser::notAHeader);
    }

    /** Returns whether the line may still be one of a header block. */
    private boolean append(char c) {
        boolean first = line.isEmpty();
        if (first && c == '\r') {
            openedWithCr = true;
            return true;
        }
        line.append(c);
        if (!inName) {
            return true;
        } else if (!strict && size == BYTE_ORDER_MARK.length() && BYTE_ORDER_MARK.contentEquals(line)) {
            line.setLength(0);
            return true;
        }
        boolean folded = first && isBlank(c) && !headers.isEmpty();
        if (folded || (c == ':' && !first) || (c == '/' && opensStatusLine())) {
            inName = false;
            return true;
        }
        return strict ? Header.isName(String.valueOf(c)) : c == '\r' || (c > ' ' && c != ':' && c != 0x7f);
    }

    private boolean opensStatusLine() {
        return (!strict || (nph && headers.isEmpty())) && statusLine.isEmpty() && line.indexOf(PROTOCOL) == 0;
    }

    /** Returns whether the line was the empty one. */
    private boolean endLine() {
        int length = line.length();
        while (length > 0 && line.charAt(length - 1) == '\r') {
            length--;
        }
        String text = line.substring(0, length);
        if (text.isEmpty()) {
            return true;
        } else if (text.indexOf('\r') >= 0 || text.indexOf(0) >= 0) {
            throw new BadOutput("the header " + BadOutput.quote(text) + " holds a control character; leave it out");
        }
        int colon = text.indexOf(':');
        if (opensStatusLine()) {
            int space = text.indexOf(' ');
            statusLine = Optional.of(space < 0 ? "" : text.substring(space).strip());
        } else if (isBlank(text.charAt(0))) {
            Header begun = headers.remove(headers.size() - 1);
            headers.add(new Header(begun.name(), (begun.value() + " " + text.strip()).strip()));
        } else if (colon > 0 && Header.isName(text.substring(0, colon))) {
            headers.add(new Header(
                    text.substring(0, colon), text.substring(colon + 1).strip()));
        } else if (strict) {
            throw notAHeader(text);
        } else {
            stray = stray.or(() -> Optional.of(text));
        }
        crFollowsLf |= openedWithCr;
        openedWithCr = false;
        line.setLength(0);
        inName = true;
        return false;
    }

    private CgiHead head() {
        if (headers.isEmpty() && statusLine.isEmpty() && stray.isEmpty()) {
            throw new BadOutput("its output starts with an empty line; print a Content-Type header before it");
        }
        if (crFollowsLf) {
            // The empty line's CR will open the body, and would push its last byte past the length.
            headers.removeIf(header -> header.is("Content-Length"));
        }
        CgiHead head = CgiHead.of(statusLine, nph, headers);
        if (stray.isPresent() && !head.hasCgiField()) {
            // More likely the top of a page with no headers, which would be lost.
            throw notAHeader(stray.get());
        }
        return stray.map(
                        text -> head.withFlaw(BadOutput.quote(text) + " is not a header, and is ignored; leave it out"))
                .orElse(head);
    }

    private static boolean isBlank(char c) {
        return c == ' ' || c == '\t';
    }

    private static BadOutput notAHeader(String text) {
        return new BadOutput(BadOutput.quote(text)
                + " is not a header; print the headers, such as Content-Type, and an empty line before anything else");
    }
}
