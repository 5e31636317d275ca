package dev.gangway.bridge.undertow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.undertow.util.HeaderMap;
import io.undertow.util.HeaderValues;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The header lines of a request that have a run of spaces. Undertow makes one space of such a run, even within quotes, so they are
 * kept as they came and put back afterwards. Other lines are copied only if they are split between two reads.
 */
final class SpacedHeaders {
    private final List<String> lines = new ArrayList<>(0);
    private final StringBuilder line = new StringBuilder(0);
    private boolean spaced;

    /** Notes that the current line has a run of spaces. */
    void mark() {
        spaced = true;
    }

    /** Takes the part of the current line that is at the end of one read. */
    void carry(ByteBuffer read, int from, int to) {
        line.append(ISO_8859_1.decode(read.slice(from, to - from)));
    }

    /** Takes the last part of the current line. */
    void endLine(ByteBuffer read, int from, int to) {
        if (spaced) {
            carry(read, from, to);
            lines.add(line.toString());
        }
        line.setLength(0);
        spaced = false;
    }

    /** Gives each of these lines its own value again. */
    void restore(HeaderMap headers) {
        for (String sent : lines) {
            int colon = sent.indexOf(':');
            HeaderValues values = colon <= 0 ? null : headers.get(sent.substring(0, colon));
            String value = sent.substring(colon + 1).trim();
            int at = values == null ? -1 : values.indexOf(value.replaceAll(" {2,}", " "));
            if (values != null && at >= 0) {
                values.set(at, value);
            }
        }
    }
}
