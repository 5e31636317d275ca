package dev.gangway.internal.fastcgi;

import dev.gangway.api.io.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * FastCGI's records, and the making of them.
 *
 * <pre>
 * 0         1      2            4                6                7          8
 * | version | type | request id | content length | padding length | reserved | content ... | padding ... |
 * </pre>
 */
public final class Records {
    public static final int VERSION = 1;
    public static final int HEADER = 8;
    public static final int MOST_CONTENT = 0xffff;

    /** The request id of management records. */
    public static final int MANAGEMENT = 0;

    public static final int BEGIN_REQUEST = 1;
    public static final int ABORT_REQUEST = 2;
    public static final int END_REQUEST = 3;
    public static final int PARAMS = 4;
    public static final int STDIN = 5;
    public static final int STDOUT = 6;
    public static final int STDERR = 7;
    public static final int GET_VALUES = 9;
    public static final int GET_VALUES_RESULT = 10;
    public static final int UNKNOWN_TYPE = 11;

    public static final int RESPONDER = 1;
    public static final int KEEP_CONN = 1;

    public static final int REQUEST_COMPLETE = 0;
    public static final int CANT_MPX_CONN = 1;
    public static final int UNKNOWN_ROLE = 3;

    private Records() {}

    /** A stretch of STDOUT, in as few records as hold it. Nothing is copied, and no record is empty unless it is last. */
    public static List<ByteBuffer> stdout(int id, @Nullable ByteBuffer head, List<ByteBuffer> pieces, boolean last) {
        Stream stream = new Stream(STDOUT, id, pieces.size() + 3);
        if (head != null) {
            stream.add(head);
            if (!last) {
                // nginx holds back what follows the head until it has eight bytes of it, which a header provides.
                stream.header = null;
            }
        }
        for (int i = 0; i < pieces.size(); i++) {
            stream.add(pieces.get(i));
        }
        if (last) {
            ByteBuffer tail = header(ByteBuffer.allocate(3 * HEADER), STDOUT, id, 0);
            stream.buffers.add(endRequest(tail, id, REQUEST_COMPLETE));
        }
        return stream.buffers;
    }

    public static List<ByteBuffer> stderr(int id, ByteBuffer text) {
        Stream stream = new Stream(STDERR, id, 2);
        stream.add(text);
        return stream.buffers;
    }

    /** BEGIN_REQUEST for a responder that is to close the connection afterwards, and the whole of PARAMS. */
    public static List<ByteBuffer> begin(int id, Map<String, String> params) {
        Stream stream = new Stream(PARAMS, id, 4);
        stream.buffers.add(header(ByteBuffer.allocate(2 * HEADER), BEGIN_REQUEST, id, 8)
                .putLong((long) RESPONDER << 48)
                .flip());
        params.forEach((name, value) -> {
            ByteBuffer pair = NameValuePairs.encode(name, value);
            if (stream.length + pair.remaining() > MOST_CONTENT) {
                // PHP cannot read a pair that is split between records.
                stream.header = null;
            }
            stream.add(pair);
        });
        stream.buffers.add(header(ByteBuffer.allocate(HEADER), PARAMS, id, 0).flip());
        return stream.buffers;
    }

    /** A stretch of STDIN. An empty one ends the stream. */
    public static List<ByteBuffer> stdin(int id, ByteBuffer piece) {
        if (!piece.hasRemaining()) {
            return List.of(header(ByteBuffer.allocate(HEADER), STDIN, id, 0).flip());
        }
        Stream stream = new Stream(STDIN, id, 4);
        stream.add(piece);
        return stream.buffers;
    }

    public static ByteBuffer endRequest(int id, int protocolStatus) {
        return endRequest(ByteBuffer.allocate(2 * HEADER), id, protocolStatus);
    }

    private static ByteBuffer endRequest(ByteBuffer out, int id, int protocolStatus) {
        return header(out, END_REQUEST, id, 8)
                .putInt(0)
                .putInt(protocolStatus << 24)
                .flip();
    }

    public static ByteBuffer unknownType(int type) {
        return header(ByteBuffer.allocate(2 * HEADER), UNKNOWN_TYPE, MANAGEMENT, 8)
                .putLong((long) type << 56)
                .flip();
    }

    /** GET_VALUES_RESULT. They must fit in one record. */
    public static ByteBuffer values(Map<String, String> values) {
        List<ByteBuffer> each = new ArrayList<>();
        values.forEach((name, value) -> each.add(NameValuePairs.encode(name, value)));
        byte[] pairs = Bytes.of(each).toArray();
        return header(ByteBuffer.allocate(HEADER + pairs.length), GET_VALUES_RESULT, MANAGEMENT, pairs.length)
                .put(pairs)
                .flip();
    }

    /**
     * A header of no version. FastCGI has no way to say that a response has failed, and some front ends take a closed
     * connection for its end. None takes this for one.
     */
    public static ByteBuffer poison() {
        return ByteBuffer.allocate(HEADER);
    }

    /**
     * An empty STDERR record, which asks nginx to stop using a kept connection. FastCGI has no word for that, and closing
     * would lose a request that is already on its way. nginx drops an idle connection that has something to read; and if a
     * request has crossed this, it skips it at the start of the response. Apache would take it for a sign of life.
     */
    public static ByteBuffer farewell(int id) {
        return header(ByteBuffer.allocate(HEADER), STDERR, id, 0).flip();
    }

    private static ByteBuffer header(ByteBuffer out, int type, int id, int length) {
        return out.put((byte) VERSION)
                .put((byte) type)
                .putShort((short) id)
                .putShort((short) length)
                .putShort((short) 0);
    }

    /** Pieces with headers between them. The last header's length grows as pieces are added. */
    private static final class Stream {
        private final int type;
        private final int id;
        private final List<ByteBuffer> buffers;
        private @Nullable ByteBuffer header;
        private int length;

        Stream(int type, int id, int expected) {
            this.type = type;
            this.id = id;
            this.buffers = new ArrayList<>(expected);
        }

        void add(ByteBuffer piece) {
            int at = piece.position();
            while (at < piece.limit()) {
                if (header == null || length == MOST_CONTENT) {
                    header = header(ByteBuffer.allocate(HEADER), type, id, 0).flip();
                    length = 0;
                    buffers.add(header);
                }
                int count = Math.min(piece.limit() - at, MOST_CONTENT - length);
                buffers.add(count == piece.remaining() ? piece : piece.slice(at, count));
                at += count;
                length += count;
                header.putShort(4, (short) length);
            }
        }
    }
}
