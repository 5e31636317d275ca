package dev.gangway.internal.fastcgi;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Finds the {@link Records} in a connection's bytes, however those are split. It holds one record at most. */
public final class RecordParser {
    private final Sink sink;
    private long header;
    private int headerBytes;
    private int padding;

    /** The content so far of a record that did not come in one piece. */
    private @Nullable ByteBuffer partial;

    /** Takes each record. The content is the sink's to keep. */
    @FunctionalInterface
    public interface Sink {
        void take(int type, int id, ByteBuffer content) throws MalformedRecord;
    }

    public RecordParser(Sink sink) {
        this.sink = sink;
    }

    /** Consumes all of {@code input}, and hands on slices of it. */
    public void parse(ByteBuffer input) throws MalformedRecord {
        while (input.hasRemaining()) {
            if (padding > 0) {
                padding -= skip(input, padding);
            } else if (headerBytes < Records.HEADER) {
                readHeader(input);
            }
            if (headerBytes == Records.HEADER) {
                readContent(input);
            }
        }
    }

    /** Whether the input so far stops in the middle of a record's header or content. */
    public boolean isWithinRecord() {
        return headerBytes > 0;
    }

    /** The bytes that it holds for a record that is not yet whole. */
    public int held() {
        return partial == null ? 0 : partial.capacity();
    }

    private void readHeader(ByteBuffer input) throws MalformedRecord {
        int version = input.get(input.position()) & 0xff;
        if (headerBytes == 0 && version != Records.VERSION) {
            throw new MalformedRecord("a record has version " + version + ", and FastCGI's is 1");
        }
        for (; headerBytes < Records.HEADER && input.hasRemaining(); headerBytes++) {
            header = header << 8 | (input.get() & 0xff);
        }
    }

    private void readContent(ByteBuffer input) throws MalformedRecord {
        int length = (int) (header >>> 16) & 0xffff;
        int start = input.position();
        if (partial == null && input.remaining() >= length) {
            finish(input.slice(start, skip(input, length)));
            return;
        }
        ByteBuffer content = partial == null ? ByteBuffer.allocate(length) : partial;
        content.put(input.slice(start, skip(input, content.remaining())));
        partial = content;
        if (!content.hasRemaining()) {
            finish(content.flip());
        }
    }

    private void finish(ByteBuffer content) throws MalformedRecord {
        partial = null;
        headerBytes = 0;
        padding = (int) (header >>> 8) & 0xff;
        sink.take((int) (header >>> 48) & 0xff, (int) (header >>> 32) & 0xffff, content);
    }

    private static int skip(ByteBuffer input, int most) {
        int count = Math.min(most, input.remaining());
        input.position(input.position() + count);
        return count;
    }
}
