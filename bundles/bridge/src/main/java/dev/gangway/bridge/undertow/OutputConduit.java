package dev.gangway.bridge.undertow;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.Header;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.xnio.Buffers;
import org.xnio.conduits.AbstractStreamSinkConduit;
import org.xnio.conduits.Conduits;
import org.xnio.conduits.StreamSinkConduit;

/** A connection's output, beneath Undertow. It can send the first bytes of a status line before Undertow has a response, and headers that Undertow cannot hold. */
final class OutputConduit extends AbstractStreamSinkConduit<StreamSinkConduit> {
    /** Every status line begins so. */
    private static final String STATUS_LINE = "HTTP/1.";

    /** How much of the coming status line has been sent, and so has to be left out of what Undertow writes. */
    private int early;

    private boolean drained = true;

    /** The headers to insert into the coming head. */
    private List<Header> extraHeaders = List.of();

    /** What is still to be sent of those, and of the opening of the head before them. */
    private ByteBuffer opening = Body.end();

    private final Protocol protocol;

    OutputConduit(StreamSinkConduit socket, Protocol protocol) {
        super(socket);
        this.protocol = protocol;
    }

    /** Sends these headers in the coming head, before Undertow's own, of which there must be some. */
    void insertHeaders(List<Header> headers) {
        extraHeaders = headers;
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
        int count = openHead(bytes);
        if (sendOpening()) {
            count += skip(bytes) + next.write(bytes);
        }
        drained = !bytes.hasRemaining();
        return count;
    }

    @Override
    public long write(ByteBuffer[] all, int offset, int length) throws IOException {
        long count = length == 0 ? 0 : openHead(all[offset]);
        if (sendOpening()) {
            for (int i = offset; early > 0 && i < offset + length; i++) {
                count += skip(all[i]);
            }
            count += next.write(all, offset, length);
        }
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

    /** Returns how many bytes of {@code head} have been taken to make room for the extra headers. */
    private int openHead(ByteBuffer head) throws IOException {
        int before = head.remaining();
        if (!extraHeaders.isEmpty() && before > 0) {
            opening = protocol.insertHeaders(head, extraHeaders);
            extraHeaders = List.of();
            skip(opening);
        }
        return before - head.remaining();
    }

    /** Returns whether all of the opening has gone. */
    private boolean sendOpening() throws IOException {
        if (opening.hasRemaining()) {
            next.write(opening);
            opening = opening.hasRemaining() ? opening : Body.end();
        }
        return !opening.hasRemaining();
    }

    private int skip(ByteBuffer bytes) {
        int count = Math.min(early, bytes.remaining());
        bytes.position(bytes.position() + count);
        early -= count;
        return count;
    }
}
