package dev.gangway.gopher.wire;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Gathers one {@link RequestLine}, which ends in CRLF or LF. What is over the limit is dropped, but the line is still read to its
 * end, because only its last fields tell which dialect's error the client would understand.
 */
public final class LineReader {
    private static final int MOST_FIELDS = 8;
    private static final int MOST_DROPPED = 1 << 20;

    /** Room for a view's name, however short selectors have to be. */
    private static final int LEAST_ROOM = 256;

    private final int limit;
    private final List<String> fields = new ArrayList<>();
    private final StringBuilder field = new StringBuilder();
    private boolean carriageReturn;
    private boolean terminated;
    private int dropped;

    /** The {@code limit} is on the bytes of each field. */
    public LineReader(int limit) {
        this.limit = limit;
    }

    /** Takes bytes up to the end of the line, and leaves the others. Returns whether it wants more. */
    public boolean wantsMoreAfter(ByteBuffer bytes) {
        while (wantsMore() && bytes.hasRemaining()) {
            char c = (char) Byte.toUnsignedInt(bytes.get());
            if (carriageReturn && c != '\n') {
                append('\r');
            }
            carriageReturn = c == '\r';
            terminated = c == '\n';
            if (c == '\t') {
                endField();
            } else if (!carriageReturn && !terminated) {
                append(c);
            }
        }
        return wantsMore();
    }

    /** About how many bytes of the heap it holds. */
    int held() {
        return fields.stream().mapToInt(String::length).sum() + field.capacity();
    }

    public boolean isOverlong() {
        return dropped > 0;
    }

    /** The line as far as it has come. */
    public RequestLine line() {
        List<String> all = new ArrayList<>(fields);
        all.add(field.toString());
        return new RequestLine(all, terminated, isOverlong());
    }

    private boolean wantsMore() {
        return !terminated && dropped < MOST_DROPPED;
    }

    private void append(char c) {
        if (field.length() < (fields.isEmpty() ? limit : Math.max(limit, LEAST_ROOM))) {
            field.append(c);
        } else {
            dropped++;
        }
    }

    private void endField() {
        if (fields.size() < MOST_FIELDS - 1) {
            fields.add(field.toString());
        } else {
            dropped++;
        }
        field.setLength(0);
    }
}
