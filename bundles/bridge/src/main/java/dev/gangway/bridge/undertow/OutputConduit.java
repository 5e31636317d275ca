package dev.gangway.bridge.undertow;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.xnio.Buffers;
import org.xnio.conduits.AbstractStreamSinkConduit;
import org.xnio.conduits.Conduits;
import org.xnio.conduits.StreamSinkConduit;

/** A connection's output, beneath Undertow. It can send the first bytes of a status line before Undertow has a response. */
final class OutputConduit extends AbstractStreamSinkConduit<StreamSinkConduit> {
    /** Every status line begins so. */
    private static final String STATUS_LINE = "HTTP/1.";

    /** How much of the coming status line has been sent, and so has to be left out of what Undertow writes. */
    private int early;

    private boolean drained = true;

    OutputConduit(StreamSinkConduit socket) {
        super(socket);
    }

    /** Sends the next byte of the status line, if that is certain. */
    void sendStatusByte() throws IOException {
        if (early < STATUS_LINE.length()) {
            early += next.write(ByteBuffer.wrap(new byte[] {(byte) STATUS_LINE.charAt(early)}));
        }
    }

    /** Sends a leading zero of the next chunk's size, unless some of the last chunk is still to go. */
    void sendChunkSizeZero() throws IOException {
        if (drained) {
            next.write(ByteBuffer.wrap(new byte[] {'0'}));
        }
    }

    @Override
    public int write(ByteBuffer bytes) throws IOException {
        int count = skip(bytes) + next.write(bytes);
        drained = !bytes.hasRemaining();
        return count;
    }

    @Override
    public long write(ByteBuffer[] all, int offset, int length) throws IOException {
        long count = 0;
        for (int i = offset; early > 0 && i < offset + length; i++) {
            count += skip(all[i]);
        }
        count += next.write(all, offset, length);
        drained = !Buffers.hasRemaining(all, offset, length);
        return count;
    }

    @Override
    public int writeFinal(ByteBuffer bytes) throws IOException {
        return Conduits.writeFinalBasic(this, bytes);
    }

    @Override
    public long writeFinal(ByteBuffer[] all, int offset, int length) throws IOException {
        return Conduits.writeFinalBasic(this, all, offset, length);
    }

    private int skip(ByteBuffer bytes) {
        int count = Math.min(early, bytes.remaining());
        bytes.position(bytes.position() + count);
        early -= count;
        return count;
    }
}
