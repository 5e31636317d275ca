package dev.gangway.backend.message;

import dev.gangway.api.io.Body;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * Inflates gzip (RFC 1952) as it comes, a bounded piece at a time. The JDK's own reader can only block for its input.
 *
 * <pre>
 * | 1f 8b 08 | flags | 6 bytes | [extra] [name] [comment] [header CRC] | deflate ... | CRC-32 | size |   once or more
 * </pre>
 */
public final class GzipDecoder implements AutoCloseable {
    static final int PIECE = 32 * 1024;

    private static final int MAGIC = 0x088b1f;

    /** The fields in their order. One with a flag is there only if that is set; one of no size ends with a NUL. */
    private enum Field {
        START(0, 4),
        TIME_AND_SYSTEM(0, 6),
        EXTRA_LENGTH(4, 2),
        EXTRA(4, 0),
        NAME(8, 0),
        COMMENT(16, 0),
        HEADER_CRC(2, 2),
        DEFLATE(0, 0),
        TRAILER(0, 8);

        final int flag;
        final int size;

        Field(int flag, int size) {
            this.flag = flag;
            this.size = size;
        }
    }

    private final Inflater inflater = new Inflater(true);
    private final CRC32 crc = new CRC32();
    private Field field = Field.START;
    private int flags;
    private int extraLength;

    /** The bytes of the field so far, and the number that they make. */
    private int count;

    private long value;

    /** The next piece of output. It is empty only once all of {@code input} has been consumed. */
    public ByteBuffer inflate(ByteBuffer input) throws DataFormatException {
        while (field == Field.DEFLATE || input.hasRemaining()) {
            if (field != Field.DEFLATE) {
                take(input.get() & 0xff);
                continue;
            }
            ByteBuffer piece = ByteBuffer.allocate(PIECE);
            inflater.setInput(input);
            inflater.inflate(piece);
            crc.update(piece.flip().duplicate());
            if (inflater.finished()) {
                advance();
            }
            if (piece.hasRemaining() || !input.hasRemaining()) {
                return piece.remaining() > PIECE / 2
                        ? piece
                        : ByteBuffer.allocate(piece.remaining()).put(piece).flip();
            }
        }
        return Body.end();
    }

    /** Whether the input may end here. */
    public boolean isWhole() {
        return field == Field.START && count == 0;
    }

    private void take(int octet) throws DataFormatException {
        if (count < field.size) {
            value |= (long) octet << (8 * count);
        }
        boolean text = field == Field.NAME || field == Field.COMMENT;
        int size = field == Field.EXTRA ? extraLength : field.size;
        if (text ? octet == 0 : ++count == size) {
            check();
            advance();
        }
    }

    private void check() throws DataFormatException {
        if (field == Field.START) {
            flags = (int) (value >>> 24);
            if ((value & 0xffffff) != MAGIC) {
                throw new DataFormatException("it has no gzip header");
            }
        } else if (field == Field.EXTRA_LENGTH) {
            extraLength = (int) value;
        } else if (field == Field.TRAILER) {
            if (value != (inflater.getBytesWritten() << 32 | crc.getValue())) {
                throw new DataFormatException("its checksum is wrong");
            }
            inflater.reset();
            crc.reset();
        }
    }

    @SuppressWarnings("EnumOrdinal") // The order is the format's.
    private void advance() {
        count = 0;
        value = 0;
        do {
            field = Field.values()[(field.ordinal() + 1) % Field.values().length];
        } while ((flags & field.flag) != field.flag || (field == Field.EXTRA && extraLength == 0));
    }

    @Override
    public void close() {
        inflater.end();
    }
}
