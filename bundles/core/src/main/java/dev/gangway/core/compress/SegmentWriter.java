package dev.gangway.core.compress;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/**
 * Deflates texts into segments, each of which may refer back to those before it. Each thread has its own writers, so that no response
 * holds the quarter of a megabyte that zlib takes outside the heap.
 */
final class SegmentWriter {
    /** Text that is kept gets zlib's default level. The higher ones take twice as long, for about one percent. */
    private static final ThreadLocal<SegmentWriter> THOROUGH = ThreadLocal.withInitial(() -> new SegmentWriter(6));

    /** Text that is sent only once gets a level that takes about half as long, for a few percent more bytes. */
    private static final ThreadLocal<SegmentWriter> QUICK = ThreadLocal.withInitial(() -> new SegmentWriter(4));

    /** Zeros stand in for the text of a gap. */
    private static final byte[] ZEROS = new byte[Chain.LONGEST_GAP];

    private final Deflater deflater;
    private final byte[] scratch = new byte[16 * 1024];
    private boolean hasGap;

    private SegmentWriter(int level) {
        deflater = new Deflater(level, true);
    }

    /** Returns a writer that remembers no text. It belongs to the calling thread, and is good until that thread's next call. */
    static SegmentWriter begin(boolean kept) {
        SegmentWriter writer = (kept ? THOROUGH : QUICK).get();
        writer.forget();
        return writer;
    }

    /** Tells a writer that has written nothing of the text that comes just before its first segment. */
    void follow(ByteBuffer earlier) {
        deflater.setDictionary(earlier);
    }

    /**
     * Leaves a gap for text that others deflate. The writer never sees that text, but must count it, since a reference to earlier text
     * is a distance.
     */
    void skip(int length) {
        hasGap = true;
        deflater.setInput(ZEROS, 0, length);
        drain(Deflater.SYNC_FLUSH, new ByteArrayOutputStream());
    }

    /** Deflates these buffers as one text, and leaves them as they are. */
    Segment write(List<ByteBuffer> text) {
        if (hasGap && text.stream().anyMatch(SegmentWriter::hasZero)) {
            // A zero could be written as a reference into a gap, where the reader has other bytes.
            forget();
        }
        ByteArrayOutputStream blocks = new ByteArrayOutputStream();
        CRC32 crc = new CRC32();
        int length = 0;
        for (ByteBuffer part : text) {
            length += part.remaining();
            crc.update(part.duplicate());
            deflater.setInput(part.duplicate());
            drain(Deflater.NO_FLUSH, blocks);
        }
        // The deflater would otherwise keep the last buffer alive.
        deflater.setInput(ZEROS, 0, 0);
        drain(Deflater.SYNC_FLUSH, blocks);
        return new Segment(blocks.toByteArray(), length, (int) crc.getValue());
    }

    private void forget() {
        deflater.reset();
        hasGap = false;
    }

    private void drain(int flush, ByteArrayOutputStream out) {
        int count;
        do {
            count = deflater.deflate(scratch, 0, scratch.length, flush);
            out.write(scratch, 0, count);
        } while (count == scratch.length || !deflater.needsInput());
    }

    private static boolean hasZero(ByteBuffer text) {
        for (int i = text.position(); i < text.limit(); i++) {
            if (text.get(i) == 0) {
                return true;
            }
        }
        return false;
    }
}
