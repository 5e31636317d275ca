package dev.gangway.testing;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.Status;
import dev.gangway.internal.fastcgi.NameValuePairs;
import dev.gangway.internal.fastcgi.Records;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A request that a {@link ScriptedBackend} has read, and the means to answer it well or badly. Strings are octets. */
public final class BackendCall {
    private final Socket socket;
    private final InputStream in;
    private final boolean fastCgi;
    private final int number;
    private final List<String> head = new ArrayList<>();
    private final Map<String, String> params = new LinkedHashMap<>();
    private byte[] body;

    /** Reads the head of the next request on a connection, or throws {@link EOFException}. */
    BackendCall(Socket socket, InputStream in, boolean fastCgi, int number) throws IOException {
        this.socket = socket;
        this.in = in;
        this.fastCgi = fastCgi;
        this.number = number;
        if (fastCgi) {
            readParams();
        } else {
            for (String line = line(); !line.isEmpty(); line = line()) {
                head.add(line);
            }
        }
    }

    public boolean isFastCgi() {
        return fastCgi;
    }

    /** 1 for the first request on its connection. */
    public int number() {
        return number;
    }

    /** The request line and the headers. FastCGI's HTTP_ parameters are spelled as headers in upper case. */
    public List<String> head() {
        return head;
    }

    public Map<String, String> params() {
        return params;
    }

    public String method() {
        return head.get(0).split(" ", -1)[0];
    }

    public String target() {
        return head.get(0).split(" ", -1)[1];
    }

    public String path() {
        return target().split("\\?", 2)[0];
    }

    /** A header's values with commas between, or nothing. */
    public String header(String name) {
        return head.stream()
                .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
                .map(line -> line.substring(name.length() + 1).strip())
                .collect(joining(", "));
    }

    /** The body, which is not read until a script asks for it or has ended. */
    public synchronized byte[] body() {
        if (body == null) {
            ByteArrayOutputStream all = new ByteArrayOutputStream();
            io(() -> copyBody(all));
            body = all.toByteArray();
        }
        return body;
    }

    /** Reads a body that is too large to keep, and returns its length. */
    public synchronized long copyBody(OutputStream to) throws IOException {
        body = new byte[0];
        if (fastCgi) {
            return readStream(Records.STDIN, to);
        }
        long length = header("Content-Length").isEmpty() ? 0 : Long.parseLong(header("Content-Length"));
        for (long left = length; left > 0; left -= 1 << 16) {
            to.write(exactly((int) Math.min(left, 1 << 16)));
        }
        return length;
    }

    /** A whole, well-formed response. Headers are whole lines. */
    public void respond(int status, String text, String... headers) throws IOException {
        body();
        String opening =
                opening(status, Stream.concat(Stream.of(headers), Stream.of("Content-Length: " + text.length())));
        write(method().equals("HEAD") || !Status.allowsBody(status) ? opening : opening + text);
        end();
    }

    /** Sends a head with just these headers. */
    public void open(int status, String... headers) throws IOException {
        write(opening(status, Stream.of(headers)));
    }

    private String opening(int status, Stream<String> headers) {
        return (fastCgi ? "Status: " : "HTTP/1.1 ") + status + " " + Status.reason(status) + "\r\n"
                + headers.map(line -> line + "\r\n").collect(joining()) + "\r\n";
    }

    /** Sends part of a response: as it is, or for FastCGI as STDOUT. */
    public void write(String text) throws IOException {
        if (fastCgi) {
            send(Records.stdout(1, null, List.of(ISO_8859_1.encode(text)), false));
        } else {
            raw(text);
        }
    }

    /** Sends bytes with no framing at all. */
    public void raw(String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    }

    /** For FastCGI, says that the response is whole. */
    public void end() throws IOException {
        if (fastCgi) {
            send(Records.stdout(1, null, List.of(), true));
        }
    }

    public void close() throws IOException {
        socket.close();
    }

    /** Says nothing more, until Gangway closes the connection. */
    public void hang() throws IOException {
        body();
        in.transferTo(OutputStream.nullOutputStream());
    }

    private void send(List<ByteBuffer> records) throws IOException {
        socket.getOutputStream().write(Bytes.of(records).toArray());
    }

    private void readParams() throws IOException {
        exactly(2 * Records.HEADER);
        ByteArrayOutputStream pairs = new ByteArrayOutputStream();
        readStream(Records.PARAMS, pairs);
        io(() -> {
            NameValuePairs.parse(ByteBuffer.wrap(pairs.toByteArray()), params::put);
            return params;
        });
        head.add(params.get("REQUEST_METHOD") + " " + params.get("REQUEST_URI") + " " + params.get("SERVER_PROTOCOL"));
        params.forEach((name, value) -> {
            if (name.startsWith("HTTP_") || (name.startsWith("CONTENT_") && !value.isEmpty())) {
                head.add(name.replaceFirst("^HTTP_", "").replace('_', '-') + ": " + value);
            }
        });
    }

    private long readStream(int type, OutputStream to) throws IOException {
        for (long total = 0; ; ) {
            ByteBuffer header = ByteBuffer.wrap(exactly(Records.HEADER));
            assertThat(header.get(1)).as("a record's type").isEqualTo((byte) type);
            int length = header.getChar(4);
            to.write(exactly(length));
            exactly(header.get(6) & 0xff);
            if (length == 0) {
                return total;
            }
            total += length;
        }
    }

    private byte[] exactly(int count) throws IOException {
        byte[] bytes = new byte[count];
        new DataInputStream(in).readFully(bytes);
        return bytes;
    }

    private String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.read(); c != '\n'; c = in.read()) {
            if (c < 0) {
                throw new EOFException();
            }
            line.append((char) c);
        }
        return line.toString().stripTrailing();
    }
}
