package dev.gangway.front;

import static dev.gangway.front.FastCgiTalk.two;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.Stream;

/** AJP written out by hand, as octet strings. */
final class AjpTalk {
    static final String SECRET = "open-sesame";
    static final String SETTINGS = "[ajp]\nsecret = \"" + SECRET + "\"\n";

    record Answer(int status, String body) {}

    private AjpTalk() {}

    static String packet(String content) {
        return two(0x1234) + two(content.length()) + content;
    }

    /** FORWARD_REQUEST for a POST. Headers are names and values in turn. */
    static String post(String path, String query, String secret, String... headers) {
        return packet("\2\4" + strings("HTTP/1.1", path, "127.0.0.1", "", "localhost") + two(80) + "\0"
                + two(headers.length / 2) + strings(headers) + "\5" + strings(query) + "\14" + strings(secret)
                + "\u00ff");
    }

    static String get(String path, String query) {
        String post = post(path, query, SECRET);
        return post.substring(0, 5) + "\2" + post.substring(6);
    }

    /** Reads up to END_RESPONSE. */
    static Answer answer(Talk talk) throws IOException {
        DataInputStream in = new DataInputStream(talk.in);
        StringBuilder body = new StringBuilder();
        int status = 0;
        ByteBuffer packet;
        do {
            assertThat(in.readUnsignedShort()).isEqualTo(0x4142);
            packet = ByteBuffer.wrap(in.readNBytes(in.readUnsignedShort()));
            if (packet.get(0) == 4) {
                status = packet.getShort(1);
            } else if (packet.get(0) == 3) {
                body.append(new String(packet.array(), 3, packet.getShort(1), ISO_8859_1));
            }
        } while (packet.get(0) != 5);
        return new Answer(status, body.toString());
    }

    private static String strings(String... strings) {
        return Stream.of(strings).map(text -> two(text.length()) + text + "\0").collect(joining());
    }
}
