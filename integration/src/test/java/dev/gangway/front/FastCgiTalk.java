package dev.gangway.front;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.DataInputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** FastCGI written out by hand, as octet strings. */
final class FastCgiTalk {
    static final int BEGIN_REQUEST = 1;
    static final int ABORT_REQUEST = 2;
    static final int END_REQUEST = 3;
    static final int PARAMS = 4;
    static final int STDIN = 5;
    static final int STDOUT = 6;
    static final int GET_VALUES = 9;

    record Frame(int type, int id, String content) {}

    private FastCgiTalk() {}

    /** A record, padded to eight bytes. */
    static String record(int type, int id, String content) {
        int padding = -content.length() & 7;
        return "\1" + (char) type + two(id) + two(content.length()) + (char) padding + "\0" + content
                + "\0".repeat(padding);
    }

    static String begin(int id, int role, boolean keep) {
        return record(BEGIN_REQUEST, id, two(role) + (keep ? "\1" : "\0") + "\0".repeat(5));
    }

    /** Each is NAME=value. */
    static String pairs(String... pairs) {
        return Stream.of(pairs)
                .map(pair -> pair.split("=", 2))
                .map(pair -> length(pair[0]) + length(pair[1]) + pair[0] + pair[1])
                .collect(joining());
    }

    /** BEGIN_REQUEST for a kept connection, and all of PARAMS. */
    static String head(int id, String method, String path, String... more) {
        return begin(id, 1, true)
                + record(PARAMS, id, pairs("REQUEST_METHOD=" + method, "SCRIPT_NAME=" + path) + pairs(more))
                + record(PARAMS, id, "");
    }

    static String get(int id, String path, String... more) {
        return head(id, "GET", path, more) + record(STDIN, id, "");
    }

    static Frame read(Talk talk) throws IOException {
        DataInputStream in = new DataInputStream(talk.in);
        assertThat(in.readByte()).as("the version").isEqualTo((byte) 1);
        int type = in.readUnsignedByte();
        int id = in.readUnsignedShort();
        int length = in.readUnsignedShort();
        int padding = in.readUnsignedShort() >> 8;
        String content = new String(in.readNBytes(length), ISO_8859_1);
        in.skipNBytes(padding);
        return new Frame(type, id, content);
    }

    /** All of STDOUT, which must be followed by its empty record and REQUEST_COMPLETE. */
    static String response(Talk talk, int id) throws IOException {
        StringBuilder out = new StringBuilder();
        Frame frame;
        do {
            frame = read(talk);
            assertThat(List.of(frame.type(), frame.id())).containsExactly(STDOUT, id);
            out.append(frame.content());
        } while (!frame.content().isEmpty());
        assertThat(read(talk)).isEqualTo(end(id, 0));
        return out.toString();
    }

    static Frame end(int id, int protocolStatus) {
        return new Frame(END_REQUEST, id, "\0\0\0\0" + (char) protocolStatus + "\0\0\0");
    }

    static String two(int number) {
        return "" + (char) (number >> 8) + (char) (number & 0xff);
    }

    private static String length(String text) {
        return text.length() < 128 ? "" + (char) text.length() : two(0x8000) + two(text.length());
    }
}
