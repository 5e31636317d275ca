package dev.gangway.simulation.compress;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Reply;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Random;
import java.util.zip.GZIPInputStream;

/** What the tests of compression share: a client's side of gzip, and text to compress. */
final class Gzip {
    static final String ACCEPTED = "Accept-Encoding: gzip, deflate, br, zstd";
    static final String HOUR = "Cache-Control: max-age=3600";
    static final String ESI = "Surrogate-Control: content=\"ESI/1.0\"";

    private static final String[] WORDS =
            "the tide harbour ferry of and a pilot rope é keel north wind at anchor sails before dawn".split(" ", -1);

    private Gzip() {}

    /** Returns at least {@code length} characters of words. */
    static String words(Random random, int length) {
        StringBuilder text = new StringBuilder();
        while (text.length() < length) {
            text.append(WORDS[random.nextInt(WORDS.length)])
                    .append(random.nextInt(9) == 0 ? random.nextInt(999) + ". " : " ");
        }
        return text.toString();
    }

    /** Returns the text of a whole response that must be in gzip. Its CRC and its length are checked. */
    static String inflated(Reply reply) {
        assertThat(reply.isWaiting() || reply.isCut())
                .as("whether it is unfinished")
                .isFalse();
        return inflate(reply, true);
    }

    static String inflatedSoFar(Reply reply) {
        return inflate(reply, false);
    }

    private static String inflate(Reply reply, boolean whole) {
        assertThat(reply.headers("Content-Encoding"))
                .as("the encoding of %s", reply)
                .containsExactly("gzip");
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(reply.bytesSoFar()))) {
            in.transferTo(text);
        } catch (IOException e) {
            if (whole || !(e instanceof EOFException)) {
                throw new UncheckedIOException(e);
            }
        }
        return text.toString(UTF_8);
    }
}
