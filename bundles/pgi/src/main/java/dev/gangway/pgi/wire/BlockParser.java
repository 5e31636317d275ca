package dev.gangway.pgi.wire;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads one block of headers in PGI's wire format (line escape). The input may arrive in pieces of any size.
 *
 * <pre>
 * key ":" *blank value END      END is CRLF, CR or LF
 * END 1*blank                   is dropped wherever it stands, and the line goes on
 * END END                       ends the block
 * </pre>
 *
 * A CR on the empty last line may be half of a CRLF, but waiting for the next byte would hang a porthole that ends
 * its lines with bare CRs. So that CR ends the block at once if the previous line ended in a bare CR. Otherwise the
 * parser waits for the next byte.
 */
public final class BlockParser {
    private enum State {
        IN_LINE,
        AFTER_CR,
        AFTER_LF,
        IN_FOLD,
        AFTER_LAST_CR,
        DONE
    }

    private static final String TELEGRAM = "pgi-telegram-";

    /** How much of a discarded line is kept. It is enough for the key of any telegram request. */
    private static final int KEY_ROOM = 32;

    private final int limit;
    private final long telegramLimit;
    private final List<Block.Line> lines = new ArrayList<>();
    private final StringBuilder line = new StringBuilder(64);
    private State state = State.IN_LINE;
    private long size;
    private long discarded;
    private boolean discarding;
    private boolean onlyTelegrams;

    /** Makes a parser for a block of at most {@code limit} bytes. */
    public BlockParser(int limit) {
        this.limit = limit;
        this.telegramLimit = limit;
    }

    /**
     * Makes a parser for a block that may be a response or a list of telegram requests. The latter may exceed {@code
     * limit} by {@code telegramRoom}. Values beyond that are {@linkplain Block.Line#wasDiscarded discarded}, so that
     * those requests can be refused without failing the run.
     */
    public BlockParser(int limit, long telegramRoom) {
        this.limit = limit;
        this.telegramLimit = limit + telegramRoom;
        this.onlyTelegrams = true;
    }

    /** Consumes {@code piece} up to the end of the block, and tells whether the block is complete. */
    public boolean feed(ByteBuffer piece) {
        while (state != State.DONE && piece.hasRemaining()) {
            char c = (char) (piece.get(piece.position()) & 0xff);
            if (state == State.AFTER_LAST_CR && c != '\n') {
                state = State.DONE;
            } else {
                size++;
                checkSize();
                piece.get();
                state = next(c);
            }
        }
        return state == State.DONE;
    }

    /** Tells whether the block is complete, given that the input has ended. */
    public boolean end() {
        return state == State.DONE || state == State.AFTER_LAST_CR;
    }

    public Block block() {
        return new Block(lines);
    }

    private void checkSize() {
        if (size > limit && (!onlyTelegrams || size - discarded > telegramLimit + limit)) {
            throw new Failure(502, "its header block is over " + limit + " bytes; raise limits.response-head");
        }
    }

    private State next(char c) {
        boolean blank = c == ' ' || c == '\t';
        return switch (state) {
            case IN_LINE -> inLine(c);
            case IN_FOLD -> blank ? State.IN_FOLD : inLine(c);
            case AFTER_CR -> c == '\n' ? State.AFTER_LF : blank ? State.IN_FOLD : afterLine(c, State.DONE);
            case AFTER_LF -> blank ? State.IN_FOLD : afterLine(c, State.AFTER_LAST_CR);
            case AFTER_LAST_CR, DONE -> State.DONE;
        };
    }

    private State inLine(char c) {
        if (c == '\r' || c == '\n') {
            if (line.isEmpty()) {
                throw new Failure(
                        502, "it sent an empty line in place of a header; check that Content-Length counts every byte");
            }
            return c == '\r' ? State.AFTER_CR : State.AFTER_LF;
        }
        if (c == 0) {
            throw new Failure(502, "it sent a NUL in a header; URL-escape it");
        }
        if (onlyTelegrams && line.length() >= KEY_ROOM && (discarding || size - discarded > telegramLimit)) {
            discarding = true;
            discarded += line.length() - KEY_ROOM + 1;
            line.setLength(KEY_ROOM);
        } else {
            line.append(c);
            if (onlyTelegrams && line.length() == TELEGRAM.length()) {
                onlyTelegrams = Key.fold(line.toString()).equals(TELEGRAM);
            }
        }
        return State.IN_LINE;
    }

    private State afterLine(char c, State ifCr) {
        int colon = line.indexOf(":");
        String key = line.substring(0, Math.max(0, colon));
        if (!Key.isValid(key)) {
            String sample = Octets.text(line.substring(0, Math.min(60, line.length())));
            throw new Failure(
                    502,
                    "it sent \"" + sample + "\" in place of a header; write Key: value, and send remarks to stderr");
        }
        onlyTelegrams &= colon >= TELEGRAM.length();
        checkSize();
        lines.add(new Block.Line(new Key(key), discarding ? Block.Line.DISCARDED : trim(colon + 1)));
        discarding = false;
        line.setLength(0);
        return c == '\r' ? ifCr : c == '\n' ? State.DONE : inLine(c);
    }

    private String trim(int from) {
        int start = from;
        int end = line.length();
        while (start < end && isBlank(start)) {
            start++;
        }
        while (end > start && isBlank(end - 1)) {
            end--;
        }
        return line.substring(start, end);
    }

    private boolean isBlank(int at) {
        return line.charAt(at) == ' ' || line.charAt(at) == '\t';
    }
}
