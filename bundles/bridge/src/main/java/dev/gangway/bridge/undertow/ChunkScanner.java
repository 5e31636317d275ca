package dev.gangway.bridge.undertow;

import dev.gangway.api.web.Failure;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/**
 * Holds a chunked body to RFC 9112, 7.1. Undertow ends a size at any byte that is no digit, skips whatever follows a chunk,
 * and keeps trailers without limit. A proxy that read such a body otherwise would see other requests in it.
 *
 * <pre>
 * size [blanks] [;extension] CRLF data CRLF ... 0 CRLF [name:value CRLF]... CRLF
 * </pre>
 */
public final class ChunkScanner implements InputScanner {
    /** Undertow keeps its flags above this. */
    private static final long LARGEST = (1L << 56) - 1;

    /** For a size with its extension, and for all trailers together. */
    private static final int MOST_FRAMING = 16 * 1024;

    private State state = State.FIRST_DIGIT;
    private State afterLineEnd = State.DATA;
    private long remaining;
    private int framing;
    private long footprint;

    private enum State {
        FIRST_DIGIT,
        DIGITS,
        BLANKS,
        /** An extension, or a trailer's value. */
        TEXT,
        LINE_FEED,
        DATA,
        DATA_END,
        TRAILER,
        TRAILER_NAME,
        END
    }

    @Override
    public int scan(ByteBuffer read, int from) {
        int at = from;
        while (at < read.position() && state != State.END) {
            if (state == State.DATA) {
                int count = (int) Math.min(remaining, read.position() - at);
                at += count;
                remaining -= count;
                framing = 0;
                state = remaining == 0 ? State.DATA_END : State.DATA;
            } else if (++framing > MOST_FRAMING) {
                throw malformed("a chunk's size line, or the trailer, is over " + MOST_FRAMING + " bytes");
            } else {
                state = after(read.get(at++) & 0xff);
            }
        }
        return at;
    }

    private State after(int c) {
        return switch (state) {
            case FIRST_DIGIT -> digit(c);
            case DIGITS -> HexFormat.isHexDigit(c) ? digit(c) : afterSize(c);
            case BLANKS -> afterSize(c);
            case TEXT -> text(c);
            case LINE_FEED -> expect(c == '\n', afterLineEnd, "a line does not end in CRLF");
            case DATA_END -> {
                afterLineEnd = State.FIRST_DIGIT;
                yield expect(c == '\r', State.LINE_FEED, "a chunk is not as long as its size says");
            }
            case TRAILER -> {
                afterLineEnd = c == '\r' ? State.END : State.TRAILER;
                footprint += EACH_FIELD;
                yield c == '\r' ? State.LINE_FEED : trailerName(c);
            }
            case TRAILER_NAME -> c == ':' ? State.TEXT : trailerName(c);
            case DATA, END -> throw new IllegalStateException(state + " has no framing");
        };
    }

    private State digit(int c) {
        expect(HexFormat.isHexDigit(c), State.DIGITS, "a chunk's size is not a hexadecimal number");
        remaining = remaining << 4 | HexFormat.fromHexDigit(c);
        afterLineEnd = remaining == 0 ? State.TRAILER : State.DATA;
        return expect(remaining <= LARGEST, State.DIGITS, "a chunk's size is too large");
    }

    private static State afterSize(int c) {
        return switch (c) {
            case ' ', '\t' -> State.BLANKS;
            case ';' -> State.TEXT;
            default -> expect(c == '\r', State.LINE_FEED, "a chunk's size is not a hexadecimal number and a CRLF");
        };
    }

    private static State text(int c) {
        return c == '\r'
                ? State.LINE_FEED
                : expect(
                        c == '\t' || (c >= ' ' && c != 0x7f),
                        State.TEXT,
                        "an extension or a trailer has a control character");
    }

    private static State trailerName(int c) {
        return expect(c > ' ' && c < 0x7f && c != ':', State.TRAILER_NAME, "a trailer is no header");
    }

    private static State expect(boolean holds, State next, String otherwise) {
        if (!holds) {
            throw malformed(otherwise);
        }
        return next;
    }

    private static Failure malformed(String cause) {
        return new Failure(400, "the chunked body is malformed: " + cause);
    }

    @Override
    public long footprint() {
        return footprint == 0 ? 0 : footprint + (long) EACH_BYTE * framing;
    }

    public boolean hasEnded() {
        return state == State.END;
    }
}
