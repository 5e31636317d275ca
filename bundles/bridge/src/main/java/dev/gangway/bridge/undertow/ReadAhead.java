package dev.gangway.bridge.undertow;

import java.nio.ByteBuffer;
import org.xnio.Buffers;

/** Bytes that have been read from a socket, and that Undertow has not been given yet. It holds nothing while it is empty. */
final class ReadAhead {
    private static final ByteBuffer NONE = ByteBuffer.allocate(0).asReadOnlyBuffer();

    private ByteBuffer bytes = NONE;

    boolean isEmpty() {
        return !bytes.hasRemaining();
    }

    int size() {
        return bytes.remaining();
    }

    int footprint() {
        return bytes.capacity();
    }

    /** The bytes, which are taken by moving the position. */
    ByteBuffer bytes() {
        return bytes;
    }

    void append(ByteBuffer more) {
        bytes = join(bytes, more);
    }

    /** Takes back the end of what was last given out or read: from {@code from} up to the target's position. */
    void takeBack(ByteBuffer target, int from) {
        int count = target.position() - from;
        if (count > 0) {
            bytes = join(target.slice(from, count), bytes);
            target.position(from);
        }
    }

    int moveTo(ByteBuffer target) {
        int count = Buffers.copy(target, bytes);
        bytes = bytes.hasRemaining() ? bytes : NONE;
        return count;
    }

    private static ByteBuffer join(ByteBuffer first, ByteBuffer second) {
        int size = first.remaining() + second.remaining();
        return size == 0
                ? NONE
                : ByteBuffer.allocate(size).put(first).put(second).flip();
    }
}
