package dev.gangway.bridge.undertow;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Scans an HTTP head, and takes its query. Undertow is shown only filler in the query's place: it would refuse
 * {@code ?a=100%}, which other servers leave to the program, and it would build a map of parameters that nobody reads.
 */
final class HttpHeadScanner implements InputScanner {
    private static final int EMPTY_LINE = '\r' << 24 | '\n' << 16 | '\r' << 8 | '\n';

    private @Nullable StringBuilder query;
    private Part part = Part.PATH;
    private int lastFour;
    private long footprint;

    private enum Part {
        PATH,
        QUERY,
        HEADERS
    }

    @Override
    public int scan(ByteBuffer read, int from) {
        int at = from;
        while (at < read.position()) {
            int c = read.get(at) & 0xff;
            if (part == Part.QUERY && c != ' ' && c != '\r' && c != '\n') {
                requireNonNull(query).append((char) c);
                read.put(at, (byte) 'x');
            } else if (part == Part.QUERY || c == '\n') {
                part = Part.HEADERS;
                footprint += EACH_FIELD;
            } else if (part == Part.PATH && c == '?') {
                part = Part.QUERY;
                query = new StringBuilder();
            } else if (part == Part.PATH && (c == ';' || c == ',')) {
                footprint += EACH_FIELD;
            }
            at++;
            lastFour = lastFour << 8 | c;
            if (lastFour == EMPTY_LINE) {
                break;
            }
        }
        footprint += (long) EACH_BYTE * (at - from);
        return at;
    }

    @Override
    public long footprint() {
        return footprint;
    }

    /** The query as it was sent, in {@link Octets}. */
    String query() {
        return query == null ? "" : query.toString();
    }
}
