package dev.gangway.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** An HTTP response. */
public final class Reply {
    private final List<String> head;
    private final byte[] bytes;

    private Reply(List<String> head, byte[] bytes) {
        this.head = head;
        this.bytes = bytes;
    }

    /** Reads one response. One that is cut short throws {@link EOFException}. */
    public static Reply read(InputStream in, boolean headOnly) throws IOException {
        List<String> head = new ArrayList<>();
        for (String line = line(in); !line.isEmpty(); line = line(in)) {
            head.add(line);
        }
        Reply bare = new Reply(head, new byte[0]);
        if (headOnly || bare.status() < 200 || bare.status() == 204 || bare.status() == 304) {
            return bare;
        }
        if (bare.header("Transfer-Encoding").equals("chunked")) {
            return new Reply(head, chunks(in));
        }
        String length = bare.header("Content-Length");
        return new Reply(head, length.isEmpty() ? in.readAllBytes() : exactly(in, Integer.parseInt(length)));
    }

    public int status() {
        return Integer.parseInt(head.get(0).split(" ", 3)[1]);
    }

    public String statusLine() {
        return head.get(0);
    }

    /** The first value of a header, or nothing. */
    public String header(String name) {
        return headers(name).stream().findFirst().orElse("");
    }

    public List<String> headers(String name) {
        return head.stream()
                .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
                .map(line -> line.substring(name.length() + 1).strip())
                .toList();
    }

    public byte[] bytes() {
        return bytes;
    }

    public String text() {
        return new String(bytes, UTF_8);
    }

    /** The text of a response that must have status 200. */
    public String ok() {
        assertThat(status()).as("the status of%n%s", this).isEqualTo(200);
        return text();
    }

    @Override
    public String toString() {
        return String.join("\n", head) + "\n\n" + new String(bytes, 0, Math.min(bytes.length, 2000), UTF_8);
    }

    private static byte[] chunks(InputStream in) throws IOException {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        int size;
        do {
            size = Integer.parseInt(line(in), 16);
            body.write(exactly(in, size));
            line(in);
        } while (size > 0);
        return body.toByteArray();
    }

    private static byte[] exactly(InputStream in, int length) throws IOException {
        byte[] bytes = in.readNBytes(length);
        if (bytes.length < length) {
            throw new EOFException("the response was cut short");
        }
        return bytes;
    }

    private static String line(InputStream in) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.read(); c != '\n'; c = in.read()) {
            if (c < 0) {
                throw new EOFException("the response was cut short");
            }
            line.append((char) c);
        }
        return line.toString().stripTrailing();
    }
}
