package dev.gangway.gopher.newgopher;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.FileBody;
import dev.gangway.api.io.Loop;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.text.TransformedBody;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The bytes that a request wants: {@code first-last}, both included, and either left out for the start or the end.
 *
 * @param isProbe whether it is {@code 0-0}, which asks for the size and the type, and no bytes
 */
public record Range(long first, long last, boolean isProbe) {
    public static final Range ALL = new Range(0, Long.MAX_VALUE, false);
    private static final Pattern FORM = Pattern.compile("(\\d*)-(\\d*)");
    private static final BigInteger LARGEST = BigInteger.valueOf(Long.MAX_VALUE);

    public static Optional<Range> parse(String text) {
        Matcher bounds = FORM.matcher(text.isEmpty() ? "-" : text);
        return bounds.matches()
                ? Optional.of(new Range(
                        bound(bounds.group(1), 0), bound(bounds.group(2), Long.MAX_VALUE), text.equals("0-0")))
                : Optional.empty();
    }

    private static long bound(String digits, long otherwise) {
        return digits.isEmpty()
                ? otherwise
                : new BigInteger(digits).min(LARGEST).longValue();
    }

    /** That stretch of a body. A range that runs past the end stops there; one that starts past it is refused. */
    Body of(Loop loop, Body body) {
        if (equals(ALL)) {
            return body;
        }
        if (first > last || first >= body.length()) {
            body.close();
            throw new RefusedRequest(GopherError.BAD_RANGE);
        }
        long count = Math.min(last, body.length() - 1) - first + 1;
        return body instanceof FileBody file
                ? file.stretch(first, count)
                : new TransformedBody(loop, body, new Stretch(first, count), count);
    }

    private static final class Stretch implements TransformedBody.Transform {
        private long skip;
        private long left;

        Stretch(long skip, long count) {
            this.skip = skip;
            this.left = count;
        }

        @Override
        public ByteBuffer apply(ByteBuffer piece) {
            int skipped = (int) Math.min(skip, piece.remaining());
            int kept = (int) Math.min(left, piece.remaining() - skipped);
            skip -= skipped;
            left -= kept;
            return piece.slice(piece.position() + skipped, kept);
        }

        @Override
        public boolean isDone() {
            return left == 0;
        }
    }
}
