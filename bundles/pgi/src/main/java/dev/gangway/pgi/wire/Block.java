package dev.gangway.pgi.wire;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * A block of headers in PGI's wire format, which the specification calls line escape. Keys are folded to lower case,
 * and values are {@link Octets}.
 */
public record Block(List<Line> lines) {
    /** One key with its value. */
    public record Line(Key key, String value) {
        /** Stands in for the value of a telegram request that was too long to keep. No real value can hold a NUL. */
        static final String DISCARDED = "\0";

        public boolean wasDiscarded() {
            return value.equals(DISCARDED);
        }
    }

    public Optional<String> first(String key) {
        for (Line line : lines) {
            if (line.key().text().equals(key)) {
                return Optional.of(line.value());
            }
        }
        return Optional.empty();
    }

    /** Tells whether a value can be sent in a block. The format has no way to escape a line end or a NUL. */
    public static boolean canCarry(String value) {
        for (int i = 0; i < value.length(); i++) {
            char c = value.charAt(i);
            if (c == '\r' || c == '\n' || c == 0) {
                return false;
            }
        }
        return true;
    }

    /** Returns the block's bytes, with CRLF as the line end. */
    public ByteBuffer encode() {
        BlockWriter writer = new BlockWriter();
        lines.forEach(line -> writer.line(line.key().text(), line.value()));
        return writer.finish();
    }
}
