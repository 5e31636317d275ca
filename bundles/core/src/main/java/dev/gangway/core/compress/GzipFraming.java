package dev.gangway.core.compress;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Makes one gzip member (RFC 1952) of segments. Browsers do not read on after a first member, so a response must be only one. */
final class GzipFraming {
    /** The header names deflate and Unix, and has no file name and no time. */
    private static final byte[] HEADER = {0x1f, (byte) 0x8b, 8, 0, 0, 0, 0, 0, 0, 3};

    /** These two bytes are a final block that holds nothing. */
    private static final short FINAL_BLOCK = 3;

    private boolean begun;
    private int crc;

    /** The length of the plain text. It overflows, as gzip's own field does. */
    private int length;

    /** Returns the bytes to send for the next segments, and the end of the member if they are the {@code last}. */
    List<ByteBuffer> frame(List<Segment> segments, boolean last) {
        List<ByteBuffer> out = new ArrayList<>(segments.size() + 2);
        if (!begun) {
            begun = true;
            out.add(ByteBuffer.wrap(HEADER));
        }
        for (Segment segment : segments) {
            out.add(segment.blocks());
            crc = segment.crcAfter(crc);
            length += segment.plainLength();
        }
        if (last) {
            out.add(ByteBuffer.allocate(10)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putShort(FINAL_BLOCK)
                    .putInt(crc)
                    .putInt(length)
                    .flip());
        }
        return out;
    }
}
