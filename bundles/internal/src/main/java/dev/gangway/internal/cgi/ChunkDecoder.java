package dev.gangway.internal.cgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.io.Body;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Undoes the chunked coding (RFC 9112, 7.1) of a program that frames its own body, since the listener frames it afresh.
 * Extensions and trailers are dropped. A body that does not open with a chunk is passed on as it is: the program has
 * only copied the header, as one that relays another server's response does.
 *
 * <pre>
 * SIZE-IN-HEX [;extension] CRLF   data CRLF   ...   0 CRLF
 * </pre>
 */
public final class ChunkDecoder {
    private static final int LONGEST_LINE = 1024;
    private static final Pattern SIZE = Pattern.compile("(\\p{XDigit}{1,15})[ \t]*(;.*)?", Pattern.DOTALL);

    private final StringBuilder line = new StringBuilder();

    /** All that has come, until the first byte of data shows that it is chunks. */
    private @Nullable StringBuilder opening = new StringBuilder();

    private boolean plain;
    private long dataLeft;
    private boolean afterData;
    private boolean ended;

    /**
     * The data in the next bytes, which may be none.
     *
     * @throws BadOutput if they began as chunks and do not go on so
     */
    public ByteBuffer accept(ByteBuffer bytes) {
        if (plain) {
            return bytes;
        }
        ByteBuffer data = ByteBuffer.allocate(bytes.remaining());
        while (bytes.hasRemaining() && !ended) {
            if (dataLeft > 0) {
                opening = null;
                int count = (int) Math.min(dataLeft, bytes.remaining());
                bytes.get(data.array(), data.position(), count);
                data.position(data.position() + count);
                dataLeft -= count;
            } else if (!acceptFraming((char) (bytes.get() & 0xff))) {
                if (opening == null) {
                    throw new BadOutput("its body is not in chunks, at "
                            + BadOutput.quote(line.toString().strip()) + "; leave Transfer-Encoding out");
                }
                plain = true;
                return ISO_8859_1.encode(
                        opening.append(ISO_8859_1.decode(bytes)).toString());
            }
        }
        return data.flip();
    }

    /** Whether the last chunk has come. */
    public boolean hasEnded() {
        return ended;
    }

    /**
     * What is left to pass on if the output ends before {@link #hasEnded}.
     *
     * @throws BadOutput if chunks are missing
     */
    public ByteBuffer finish() {
        if (opening == null) {
            throw new BadOutput("its output ended before the last chunk; leave Transfer-Encoding out");
        }
        return plain ? Body.end() : ISO_8859_1.encode(opening.toString());
    }

    /** Returns whether {@code c} can be part of the framing. */
    private boolean acceptFraming(char c) {
        if (opening != null) {
            opening.append(c);
        }
        if (c != '\n') {
            line.append(c);
            return line.length() <= LONGEST_LINE && (afterData || HexFormat.isHexDigit(line.charAt(0)));
        }
        String text = line.toString().stripTrailing();
        Matcher size = SIZE.matcher(text);
        if (!(afterData ? text.isEmpty() : size.matches())) {
            return false;
        }
        if (!afterData) {
            dataLeft = Long.parseLong(size.group(1), 16);
            ended = dataLeft == 0;
        }
        afterData = !afterData;
        line.setLength(0);
        return true;
    }
}
