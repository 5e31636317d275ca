package dev.gangway.cgi;

import java.nio.ByteBuffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Undoes the chunked coding (RFC 9112, 7.1) of a program that frames its own body, since the listener frames it afresh.
 * Extensions and trailers are dropped.
 *
 * <pre>
 * SIZE-IN-HEX [;extension] CRLF   data CRLF   ...   0 CRLF
 * </pre>
 */
final class ChunkDecoder {
    private static final int LONGEST_LINE = 1024;
    private static final Pattern SIZE = Pattern.compile("(\\p{XDigit}{1,15})[ \t]*(;.*)?", Pattern.DOTALL);

    private final StringBuilder line = new StringBuilder();
    private long dataLeft;
    private boolean afterData;
    private boolean ended;

    /**
     * The data in the next bytes, which may be none.
     *
     * @throws BadOutput if they are not chunks
     */
    ByteBuffer accept(ByteBuffer bytes) {
        ByteBuffer data = ByteBuffer.allocate(bytes.remaining());
        while (bytes.hasRemaining() && !ended) {
            if (dataLeft > 0) {
                int count = (int) Math.min(dataLeft, bytes.remaining());
                bytes.get(data.array(), data.position(), count);
                data.position(data.position() + count);
                dataLeft -= count;
            } else {
                acceptFraming((char) (bytes.get() & 0xff));
            }
        }
        return data.flip();
    }

    /** Whether the last chunk has come. */
    boolean hasEnded() {
        return ended;
    }

    private void acceptFraming(char c) {
        if (c != '\n' && line.length() < LONGEST_LINE) {
            line.append(c);
            return;
        }
        String text = line.toString().stripTrailing();
        Matcher size = SIZE.matcher(text);
        if (c != '\n' || !(afterData ? text.isEmpty() : size.matches())) {
            throw new BadOutput(
                    "its body is not in chunks, at " + BadOutput.quote(text) + "; leave Transfer-Encoding out");
        }
        if (!afterData) {
            dataLeft = Long.parseLong(size.group(1), 16);
            ended = dataLeft == 0;
        }
        afterData = !afterData;
        line.setLength(0);
    }
}
