package dev.gangway.pgi.portlet;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.FileBody;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * A run's body as blocking streams. The body has arrived whole, in memory or in the spool, so any part of it can be read again and an
 * upload needs no copy.
 */
final class PortletBody implements Form.Source {
    private final Body body;
    private final Reader reader;

    /** Waits for the next piece of a body, which is empty at its end. */
    interface Reader {
        ByteBuffer read(Body body) throws IOException;
    }

    PortletBody(Body body, Reader reader) {
        this.body = body;
        this.reader = reader;
    }

    @Override
    public long length() {
        return body.length();
    }

    @Override
    public InputStream open(long start, long count) {
        if (count == 0) {
            return InputStream.nullInputStream();
        }
        return new BodyStream(
                body instanceof FileBody file ? file.stretch(start, count) : stretch((Bytes) body, start, count));
    }

    private static Bytes stretch(Bytes whole, long start, long count) {
        List<ByteBuffer> slices = new ArrayList<>();
        long offset = 0;
        for (ByteBuffer slice : whole.slices()) {
            long from = Math.max(start - offset, 0);
            long to = Math.min(start + count - offset, slice.remaining());
            if (from < to) {
                slices.add(slice.slice(slice.position() + (int) from, (int) (to - from)));
            }
            offset += slice.remaining();
        }
        return Bytes.of(slices);
    }

    /** Closing this stream does nothing, since the spool owns the file. */
    private final class BodyStream extends InputStream {
        private final Body stretch;
        private ByteBuffer piece = Body.end();

        BodyStream(Body stretch) {
            this.stretch = stretch;
        }

        @Override
        public int read() throws IOException {
            return fill() ? piece.get() & 0xff : -1;
        }

        @Override
        public int read(byte[] into, int offset, int most) throws IOException {
            Objects.checkFromIndexSize(offset, most, into.length);
            if (most == 0) {
                return 0;
            } else if (!fill()) {
                return -1;
            }
            int count = Math.min(most, piece.remaining());
            piece.get(into, offset, count);
            return count;
        }

        private boolean fill() throws IOException {
            if (!piece.hasRemaining()) {
                piece = stretch instanceof Bytes ? stretch.read().join() : reader.read(stretch);
            }
            return piece.hasRemaining();
        }
    }
}
