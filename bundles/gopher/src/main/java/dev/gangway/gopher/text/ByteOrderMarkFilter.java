package dev.gangway.gopher.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Takes the byte-order mark off a text. If the mark says UTF-16 or UTF-32, the text becomes UTF-8. */
public final class ByteOrderMarkFilter implements TransformedBody.Transform {

    /** The longer of two that start alike comes first. */
    private static final List<Mark> MARKS = List.of(
            new Mark(Utf8.BYTE_ORDER_MARK, "UTF-8"),
            new Mark("\377\376\0\0", "UTF-32LE"),
            new Mark("\0\0\376\377", "UTF-32BE"),
            new Mark("\377\376", "UTF-16LE"),
            new Mark("\376\377", "UTF-16BE"));

    private final List<Mark> marks;
    private ByteBuffer pending = ByteBuffer.allocate(0);
    private boolean decided;
    private @Nullable CharsetDecoder wide;

    private record Mark(String octets, String charset) {}

    /** Unless the bytes are known to be text, only UTF-8's mark counts: the others could be binary data. */
    public ByteOrderMarkFilter(boolean knownText) {
        this.marks = knownText ? MARKS : MARKS.subList(0, 1);
    }

    /** Whether it would change what starts with these {@link Octets}. */
    public boolean changes(String start) {
        return markOf(start).isPresent();
    }

    private Optional<Mark> markOf(String start) {
        return marks.stream().filter(mark -> start.startsWith(mark.octets())).findFirst();
    }

    @Override
    public ByteBuffer apply(ByteBuffer piece) {
        pending = pending.hasRemaining()
                ? ByteBuffer.allocate(pending.remaining() + piece.remaining())
                        .put(pending)
                        .put(piece)
                        .flip()
                : piece;
        return drain(false);
    }

    @Override
    public ByteBuffer finish() {
        return drain(true);
    }

    private ByteBuffer drain(boolean last) {
        decided = decided || readMark(last);
        if (!decided) {
            return Body.end();
        }
        if (wide == null) {
            ByteBuffer all = pending;
            pending = Body.end();
            return all;
        }
        CharBuffer text = CharBuffer.allocate(pending.remaining() + 1);
        wide.decode(pending, text, last);
        return UTF_8.encode(text.flip());
    }

    /** Yields false while more bytes could still make a mark. */
    private boolean readMark(boolean last) {
        String start = ISO_8859_1
                .decode(pending.slice(pending.position(), Math.min(4, pending.remaining())))
                .toString();
        if (!last && marks.stream().map(Mark::octets).anyMatch(mark -> mark.startsWith(start) && !mark.equals(start))) {
            return false;
        }
        markOf(start).ifPresent(mark -> {
            pending.position(pending.position() + mark.octets().length());
            if (!mark.octets().equals(Utf8.BYTE_ORDER_MARK)) {
                wide = Charset.forName(mark.charset()).newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
            }
        });
        return true;
    }
}
