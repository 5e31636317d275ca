package dev.gangway.front;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import dev.gangway.testing.Client;
import dev.gangway.testing.Reply;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketException;
import java.util.stream.Stream;

/** A bare connection, for a test that sends and reads at its own pace. Its strings are octets. */
final class Talk implements AutoCloseable {
    final Socket socket;
    final InputStream in;

    Talk(int port) throws IOException {
        this(new Client(port).connect());
    }

    Talk(Socket connected) throws IOException {
        socket = connected;
        socket.setTcpNoDelay(true);
        in = new BufferedInputStream(socket.getInputStream());
    }

    Talk send(String octets) throws IOException {
        socket.getOutputStream().write(octets.getBytes(ISO_8859_1));
        return this;
    }

    /** Sends an HTTP/1.1 head. */
    Talk ask(String methodAndTarget, String... headers) throws IOException {
        return send(head(methodAndTarget, headers));
    }

    static String head(String methodAndTarget, String... headers) {
        return methodAndTarget + " HTTP/1.1\r\nHost: localhost\r\n"
                + Stream.of(headers).map(line -> line + "\r\n").collect(joining()) + "\r\n";
    }

    Reply reply() throws IOException {
        return Reply.read(in, false);
    }

    /** Reads up to the end of {@code text}. */
    String until(String text) throws IOException {
        StringBuilder read = new StringBuilder();
        while (read.indexOf(text, read.length() - text.length()) < 0) {
            int next = in.read();
            if (next < 0) {
                throw new EOFException("no \"" + text + "\" in: " + read);
            }
            read.append((char) next);
        }
        return read.toString();
    }

    /** Reads until the peer closes or resets the connection. */
    String rest() throws IOException {
        ByteArrayOutputStream read = new ByteArrayOutputStream();
        try {
            in.transferTo(read);
        } catch (SocketException reset) {
            return read.toString(ISO_8859_1);
        }
        return read.toString(ISO_8859_1);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
