package dev.gangway.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Headers;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A call in FastCGI, whose request has the id 1. */
final class FastCgiCall extends BackendCall {
    private static final char END_REQUEST = 3;
    private static final char PARAMS = 4;
    private static final char STDIN = 5;
    private static final char STDOUT = 6;
    private static final int HEADER = 8;
    private static final int LONGEST_RECORD = 0xffff;

    private FastCgiCall(MemoryLink link, Map<String, String> params, String body) {
        super(link, params.get("REQUEST_METHOD"), params.get("REQUEST_URI"), headers(params), body);
    }

    /** The request in these octets, if its records are there up to the empty one that ends its body. */
    static Optional<BackendCall> parse(MemoryLink link, String octets) {
        StringBuilder params = new StringBuilder();
        StringBuilder body = new StringBuilder();
        for (int at = 0; at + HEADER <= octets.length(); ) {
            char type = octets.charAt(at + 1);
            int length = octets.charAt(at + 4) << 8 | octets.charAt(at + 5);
            if (type == STDIN && length == 0) {
                return Optional.of(new FastCgiCall(link, pairs(params.toString()), body.toString()));
            } else if (type == PARAMS || type == STDIN) {
                (type == PARAMS ? params : body).append(octets, at + HEADER, at + HEADER + length);
            }
            at += HEADER + length + octets.charAt(at + 6);
        }
        return Optional.empty();
    }

    @Override
    void writeWhole(int status, Headers headers, byte[] body) {
        link.deliver(stdout(head(status, headers) + new String(body, ISO_8859_1)) + ending());
    }

    @Override
    void writeHead(int status, Headers headers) {
        link.deliver(stdout(head(status, headers)));
    }

    @Override
    void writePiece(byte[] piece) {
        link.deliver(stdout(new String(piece, ISO_8859_1)));
    }

    @Override
    void writeEnd() {
        link.deliver(ending());
    }

    private static String head(int status, Headers headers) {
        return "Status: " + status + "\r\n" + lines(headers);
    }

    private static String stdout(String octets) {
        StringBuilder records = new StringBuilder();
        for (int at = 0; at < octets.length(); at += LONGEST_RECORD) {
            records.append(frame(STDOUT, octets.substring(at, Math.min(octets.length(), at + LONGEST_RECORD))));
        }
        return records.toString();
    }

    private static String ending() {
        return frame(STDOUT, "") + frame(END_REQUEST, "\0".repeat(8));
    }

    private static String frame(char type, String content) {
        return "\1" + type + "\0\1" + (char) (content.length() >> 8) + (char) (content.length() & 0xff) + "\0\0"
                + content;
    }

    private static Map<String, String> pairs(String octets) {
        Map<String, String> pairs = new LinkedHashMap<>();
        ByteBuffer in = ByteBuffer.wrap(Octets.bytes(octets));
        while (in.hasRemaining()) {
            byte[] name = new byte[length(in)];
            byte[] value = new byte[length(in)];
            in.get(name).get(value);
            pairs.put(new String(name, ISO_8859_1), new String(value, ISO_8859_1));
        }
        return pairs;
    }

    /** A length takes one byte, or four if its first bit is set. */
    private static int length(ByteBuffer in) {
        return in.get(in.position()) >= 0 ? in.get() : in.getInt() & Integer.MAX_VALUE;
    }

    private static Headers headers(Map<String, String> params) {
        return parse(params.keySet().stream()
                .filter(name -> name.startsWith("HTTP_"))
                .map(name -> name.substring("HTTP_".length()).replace('_', '-') + ":" + params.get(name)));
    }
}
