package dev.gangway.core.compress;

import java.nio.ByteBuffer;

/** A text in deflated form. It consists of whole blocks, none of them final, and ends at a whole byte, so another segment can follow it. */
final class Segment {
    private final byte[] blocks;
    private final int plainLength;
    private final int crc;
    private final int crcFactor;

    Segment(byte[] blocks, int plainLength, int crc) {
        this.blocks = blocks;
        this.plainLength = plainLength;
        this.crc = crc;
        this.crcFactor = Crc.factor(plainLength);
    }

    ByteBuffer blocks() {
        return ByteBuffer.wrap(blocks);
    }

    int size() {
        return blocks.length;
    }

    int plainLength() {
        return plainLength;
    }

    /** Returns the CRC-32 of a text that has the CRC {@code before}, followed by this segment's text. */
    int crcAfter(int before) {
        return Crc.append(before, crc, crcFactor);
    }
}
