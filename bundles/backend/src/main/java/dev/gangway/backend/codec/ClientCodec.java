package dev.gangway.backend.codec;

import java.nio.ByteBuffer;
import java.util.List;

/** One connection's protocol. It turns requests into bytes, one request at a time, and bytes into responses. */
public interface ClientCodec {
    /** The bytes that open a request. If its length is not over 0, they are all of it. */
    List<ByteBuffer> begin(RequestHead request, ResponseSink sink);

    /** The bytes for the next piece of its body; none if the back end wants no more. */
    List<ByteBuffer> body(ByteBuffer piece, boolean last);

    /** Takes what has been read, or an empty buffer if the back end has closed. If it throws, even an end is void. */
    void accept(ByteBuffer input) throws BadResponse;

    /** Whether the exchange is over, and has left the connection fit for another. */
    boolean isReusable();
}
