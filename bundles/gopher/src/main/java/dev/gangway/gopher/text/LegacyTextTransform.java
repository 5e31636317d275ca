package dev.gangway.gopher.text;

import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;

/** Converts a text document that is not all UTF-8, a line at a time. Its line ends stay as they are. */
public final class LegacyTextTransform implements TransformedBody.Transform {
    private static final int LONGEST_LINE = 16 * 1024;

    private final LegacyDecoder decoder;
    private final StringBuilder line = new StringBuilder();

    public LegacyTextTransform(Charset legacy) {
        this.decoder = new LegacyDecoder(legacy, true);
    }

    /** A whole document at once. */
    public static byte[] convert(byte[] text, Charset legacy) {
        LegacyTextTransform transform = new LegacyTextTransform(legacy);
        return Octets.bytes(transform.wholeLines(ByteBuffer.wrap(text)) + transform.takeLine());
    }

    @Override
    public ByteBuffer apply(ByteBuffer piece) {
        return ByteBuffer.wrap(Octets.bytes(wholeLines(piece)));
    }

    @Override
    public ByteBuffer finish() {
        return ByteBuffer.wrap(Octets.bytes(takeLine()));
    }

    private String wholeLines(ByteBuffer piece) {
        StringBuilder out = new StringBuilder();
        while (piece.hasRemaining()) {
            char next = (char) (piece.get() & 0xff);
            // An endless line is cut, if possible where no UTF-8 character is under way.
            if (line.length() >= LONGEST_LINE + ((next & 0xc0) == 0x80 ? 3 : 0)) {
                out.append(takeLine());
            }
            line.append(next);
            if (next == '\n' || next == '\r') {
                out.append(takeLine());
            }
        }
        return out.toString();
    }

    private String takeLine() {
        String converted = decoder.toUtf8(line.toString());
        line.setLength(0);
        return converted;
    }
}
