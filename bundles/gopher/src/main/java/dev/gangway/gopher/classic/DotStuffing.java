package dev.gangway.gopher.classic;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.text.TransformedBody;
import java.nio.ByteBuffer;

/** Text as RFC 1436 has it: lines end in CRLF, a period that starts one is doubled, and a lone period ends the text. */
public final class DotStuffing implements TransformedBody.Transform {
    private byte previous = '\n';

    @Override
    public ByteBuffer apply(ByteBuffer piece) {
        ByteBuffer text = ByteBuffer.allocate(2 * piece.remaining());
        while (piece.hasRemaining()) {
            byte next = piece.get();
            if (next == '.' && previous == '\n') {
                text.put(next);
            } else if (next == '\n' && previous != '\r') {
                text.put((byte) '\r');
            }
            text.put(next);
            previous = next;
        }
        return text.flip();
    }

    @Override
    public ByteBuffer finish() {
        return ByteBuffer.wrap(Octets.bytes(previous == '\n' ? ".\r\n" : "\r\n.\r\n"));
    }
}
