package dev.gangway.bridge.undertow;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Scans an HTTP head, and takes its query. Undertow is shown only filler in the query's place: it would refuse
 * {@code ?a=100%}, which other servers leave to the program, and it would build a map of parameters that nobody reads.
 *
 * <p>It takes a target that is no path in the same way. Undertow would refuse a whole URL whose host is not that of the Host header,
 * which RFC 9112, 3.2.2 has a server ignore.
 */
final class HttpHeadScanner implements InputScanner {
    private static final int EMPTY_LINE = '\r' << 24 | '\n' << 16 | '\r' << 8 | '\n';

    /** A one in each byte of a long. */
    private static final long EACH = 0x0101_0101_0101_0101L;

    final SpacedHeaders spaced = new SpacedHeaders();
    private @Nullable StringBuilder query;
    private @Nullable StringBuilder wholeUrl;
    private Part part = Part.METHOD;
    private int lastFour;
    private long footprint;

    private enum Part {
        METHOD,
        TARGET,
        PATH,
        WHOLE_URL,
        QUERY,
        VERSION,
        HEADERS
    }

    @Override
    public int scan(ByteBuffer read, int from) {
        int at = from;
        int lineStart = from;
        while (at < read.position()) {
            if (part == Part.HEADERS && read.position() - at >= Long.BYTES && isPlain(read.getLong(at))) {
                at += Long.BYTES;
                lastFour = read.getInt(at - Integer.BYTES);
                continue;
            }
            int c = read.get(at) & 0xff;
            if (c == '\n') {
                part = Part.HEADERS;
                footprint += EACH_FIELD;
                spaced.endLine(read, lineStart, at);
                lineStart = at + 1;
            } else if (part != Part.HEADERS) {
                read.put(at, (byte) scanRequestLine((char) c));
            } else if (c == ' ' && (lastFour & 0xff) == ' ') {
                spaced.mark();
            }
            at++;
            lastFour = lastFour << 8 | c;
            if (lastFour == EMPTY_LINE) {
                break;
            }
        }
        if (part == Part.HEADERS && lineStart < at) {
            spaced.carry(read, lineStart, at);
        }
        footprint += (long) EACH_BYTE * (at - from);
        return at;
    }

    /** Whether the next eight bytes end no line, and have no space that follows another. Most of a head is skipped so. */
    private boolean isPlain(long bytes) {
        long previous = (bytes >>> 8) | ((long) lastFour << 56);
        return !hasZeroByte(bytes ^ (EACH * '\n')) && !hasZeroByte((bytes ^ (EACH * ' ')) | (previous ^ (EACH * ' ')));
    }

    /** Only a zero byte gains its top bit when one is taken from it. */
    private static boolean hasZeroByte(long bytes) {
        return ((bytes - EACH) & ~bytes & (EACH << 7)) != 0;
    }

    /** Takes one character of the request line, and returns what Undertow is shown in its place. */
    private char scanRequestLine(char c) {
        if (c == ' ' || c == '\r') {
            part = part == Part.METHOD || part == Part.TARGET ? Part.TARGET : Part.VERSION;
        } else if (part == Part.TARGET) {
            part = c == '/' ? Part.PATH : Part.WHOLE_URL;
            wholeUrl = c == '/' ? null : new StringBuilder().append(c);
            return '/';
        } else if (c == '?' && (part == Part.PATH || part == Part.WHOLE_URL)) {
            part = Part.QUERY;
            query = new StringBuilder();
        } else if (part == Part.QUERY || part == Part.WHOLE_URL) {
            requireNonNull(part == Part.QUERY ? query : wholeUrl).append(c);
            return 'x';
        } else if (c == ';' || c == ',') {
            footprint += EACH_FIELD;
        }
        return c;
    }

    @Override
    public long footprint() {
        return footprint;
    }

    /** The target without its query, if it is no path: a whole URL, or {@code *}. */
    Optional<String> wholeUrl() {
        return Optional.ofNullable(wholeUrl).map(StringBuilder::toString);
    }

    /** The query as it was sent, in {@link Octets}. */
    String query() {
        return query == null ? "" : query.toString();
    }
}
