package dev.gangway.testing;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/** One visitor over HTTP. It sends exactly the bytes that it is given, a connection a request, and keeps cookies. */
public final class Client {
    private final int port;
    private final Map<String, String> cookies = new ConcurrentSkipListMap<>();

    public Client(int port) {
        this.port = port;
    }

    public Map<String, String> cookies() {
        return cookies;
    }

    public String url(String target) {
        return "http://127.0.0.1:" + port + target;
    }

    /** Headers are whole lines, such as {@code "Range: bytes=0-3"}. The target and the headers are octets. */
    public Reply get(String target, String... headers) {
        return send("GET", target, null, headers);
    }

    public Reply post(String target, String form, String... headers) {
        String type = "Content-Type: application/x-www-form-urlencoded";
        return send(
                "POST",
                target,
                form.getBytes(UTF_8),
                Stream.concat(Stream.of(type), Stream.of(headers)).toArray(String[]::new));
    }

    public Reply send(String method, String target, byte[] body, String... headers) {
        List<String> lines = new ArrayList<>(List.of(headers));
        if (lines.stream().noneMatch(line -> line.startsWith("Host:"))) {
            lines.add(0, "Host: 127.0.0.1:" + port);
        }
        if (!cookies.isEmpty()) {
            lines.add("Cookie: "
                    + cookies.entrySet().stream().map(Object::toString).collect(joining("; ")));
        }
        if (body != null) {
            lines.add("Content-Length: " + body.length);
        }
        String head =
                method + " " + target + " HTTP/1.1\r\n" + String.join("\r\n", lines) + "\r\nConnection: close\r\n\r\n";
        Reply reply = io(() -> {
            try (Socket socket = connect()) {
                socket.getOutputStream().write(head.getBytes(ISO_8859_1));
                socket.getOutputStream().write(body == null ? new byte[0] : body);
                return Reply.read(new BufferedInputStream(socket.getInputStream()), method.equals("HEAD"));
            }
        });
        reply.headers("Set-Cookie").forEach(this::keep);
        return reply;
    }

    /** A bare connection, for a test that has to speak for itself. {@link Reply#read} reads the answer. */
    public Socket connect() throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout((int) Patience.LIMIT.toMillis());
        return socket;
    }

    private void keep(String setCookie) {
        String[] pair = setCookie.split(";", 2)[0].split("=", 2);
        if (setCookie.contains("Max-Age=0")) {
            cookies.remove(pair[0]);
        } else {
            cookies.put(pair[0], pair[1]);
        }
    }
}
