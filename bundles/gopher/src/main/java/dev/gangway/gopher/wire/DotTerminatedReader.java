package dev.gangway.gopher.wire;

import java.nio.ByteBuffer;

/**
 * Reads text that ends with a period on a line of its own, and gives its lines a plain LF. Doubled periods stay, since
 * the one client that sends such text does not double them.
 */
public final class DotTerminatedReader {
    private boolean atLineStart = true;
    private boolean heldPeriod;
    private boolean heldReturn;
    private boolean ended;

    /** Takes bytes up to the closing line, leaves the others, and returns the text that is certain so far. */
    public ByteBuffer take(ByteBuffer bytes) {
        ByteBuffer text = ByteBuffer.allocate(bytes.remaining() + 2);
        while (bytes.hasRemaining() && !ended) {
            take(bytes.get(), text);
        }
        return text.flip();
    }

    public boolean hasEnded() {
        return ended;
    }

    private void take(byte next, ByteBuffer text) {
        if (next == '\n') {
            ended = heldPeriod;
            heldReturn = false;
            if (!ended) {
                text.put(next);
            }
        } else if (next == '.' && atLineStart) {
            heldPeriod = true;
        } else if (next == '\r' && !heldReturn) {
            heldReturn = true;
        } else {
            release(text);
            heldReturn = next == '\r';
            if (!heldReturn) {
                text.put(next);
            }
        }
        atLineStart = next == '\n';
    }

    private void release(ByteBuffer text) {
        if (heldPeriod) {
            text.put((byte) '.');
        }
        if (heldReturn) {
            text.put((byte) '\r');
        }
        heldPeriod = false;
    }
}
