package dev.gangway.gopher;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Patience;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;

/** A raw connection to a Gopher listener. It sends and receives UTF-8, exactly as written. */
final class Wire implements AutoCloseable {
    private final Socket socket;
    private final InputStream in;

    /** A reply in New Gopher. */
    record Sized(long size, String type, String body) {}

    Wire(int port) {
        this(io(() -> new Socket(InetAddress.getLoopbackAddress(), port)));
    }

    Wire(Socket socket) {
        this.socket = socket;
        this.in = io(() -> {
            socket.setSoTimeout((int) Patience.LIMIT.toMillis());
            socket.setTcpNoDelay(true);
            return new BufferedInputStream(socket.getInputStream());
        });
    }

    /** Sends a request on a connection of its own, and returns all that comes back. */
    static String ask(int port, String request) {
        try (Wire wire = new Wire(port)) {
            return wire.send(request).rest();
        }
    }

    /** The label and the selector of each line of a classic menu, with the type in front. */
    static List<String> items(String menu) {
        return menu.lines()
                .filter(line -> line.contains("\t"))
                .map(line -> line.split("\t", -1))
                .map(fields -> (fields[0] + " " + fields[1]).stripTrailing())
                .toList();
    }

    Wire send(String text) {
        return send(text.getBytes(UTF_8));
    }

    Wire send(byte[] bytes) {
        return io(() -> {
            socket.getOutputStream().write(bytes);
            return this;
        });
    }

    Wire stopSending() {
        return io(() -> {
            socket.shutdownOutput();
            return this;
        });
    }

    InputStream input() {
        return in;
    }

    /** All that comes until the server closes. */
    String rest() {
        return new String(io(in::readAllBytes), UTF_8);
    }

    /** The next line, with its end. */
    String line() {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        int next;
        do {
            next = io(in::read);
            assertThat(next).as("a line end after \"%s\"", line).isNotNegative();
            line.write(next);
        } while (next != '\n');
        return line.toString(UTF_8);
    }

    Sized sized() {
        String line = line();
        assertThat(line).matches("(\\d+|-1)\t[^\t]+\r\n");
        String[] head = line.strip().split("\t", 2);
        int size = Integer.parseInt(head[0]);
        return new Sized(size, head[1], size < 0 ? rest() : new String(io(() -> in.readNBytes(size)), UTF_8));
    }

    /** Closes with a reset, as a client that has crashed does. */
    void reset() {
        io(() -> {
            socket.setSoLinger(true, 0);
            return this;
        });
        close();
    }

    @Override
    public void close() {
        io(() -> {
            socket.close();
            return this;
        });
    }
}
