package dev.gangway.get;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Octets;
import dev.gangway.boot.CommandFailure;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One request, and its reply copied to an output. An error reply is thrown as a {@link CommandFailure}. Strings are {@link Octets}. */
public final class GopherFetch {
    private static final int LONGEST_LINE = 64 * 1024;
    private static final Pattern PLAIN_ERROR = Pattern.compile("3([^\t]*)\t[^\t]*\t[^\t]*\t\\d+\\s*");
    private static final Pattern PLUS_HEAD = Pattern.compile("([+-])(\\d{1,18}|-1|-2)\\s*");
    private static final Pattern NEW_HEAD = Pattern.compile("(\\d{1,18}|-1)\t(.*?)\\s*");

    private final InputStream in;
    private final OutputStream server;
    private final OutputStream out;
    private final boolean withHead;

    /** With {@code withHead}, the line that opens a reply is copied too. */
    public GopherFetch(Socket socket, OutputStream out, boolean withHead) throws IOException {
        this.in = new BufferedInputStream(socket.getInputStream());
        this.server = new BufferedOutputStream(socket.getOutputStream());
        this.out = out;
        this.withHead = withHead;
    }

    public void plain(String selector, String search) throws IOException {
        send(search.isEmpty() ? line(selector) : line(selector, search), Optional.empty());
        String first = readLine();
        Matcher error = PLAIN_ERROR.matcher(first);
        if (error.matches()) {
            throw refusal(error.group(1) + "\n"
                    + readSome()
                            .lines()
                            .filter(line -> line.startsWith("i"))
                            .map(line -> line.substring(1).split("\t", 2)[0])
                            .collect(joining("\n")));
        }
        out.write(Octets.bytes(first));
        in.transferTo(out);
    }

    public void plus(String selector, String search, String command, Optional<Path> data) throws IOException {
        List<String> fields =
                new ArrayList<>(search.isEmpty() ? List.of(selector, command) : List.of(selector, search, command));
        data.ifPresent(file -> fields.add("1"));
        String sizeLine = data.isPresent() ? line("+" + Files.size(data.get())) : "";
        send(line(fields.toArray(String[]::new)) + sizeLine, data);
        Matcher head = head(PLUS_HEAD, "Gopher+");
        if (head.group(1).equals("-")) {
            throw refusal("error " + readSome().replaceFirst("\r?\n\\.\\s*$", ""));
        }
        if (!head.group(2).equals("-1")) {
            copy(Long.parseLong(head.group(2)), 0);
            return;
        }
        for (String line = readLine(); !line.matches("\\.\r?\n?"); line = readLine()) {
            if (line.isEmpty()) {
                throw new EOFException("the reply was cut short before its closing period");
            }
            out.write(Octets.bytes(line));
        }
    }

    public void newGopher(String selector, String search, String range, Optional<Path> data, String type)
            throws IOException {
        boolean simple = search.isEmpty() && range.isEmpty() && data.isEmpty();
        String sizeLine = data.isPresent() ? line(Long.toString(Files.size(data.get())), type) : line("0", "");
        send(simple ? line(selector) : line(selector, search, range) + sizeLine, data);
        Matcher head = head(NEW_HEAD, "New Gopher");
        long size = Long.parseLong(head.group(1));
        boolean menu = Set.of("m", "text/x-menu").contains(head.group(2));
        // Only what follows tells a menu from an error. Nothing follows a probe, so a second one is sent.
        boolean probe = range.equals("0-0");
        if (probe && menu) {
            server.write(Octets.bytes(line(selector, search, range) + line("0", "")));
            server.flush();
        }
        byte[] start = menu ? in.readNBytes(size < 0 ? 2 : (int) Math.min(size, 2)) : new byte[0];
        if (new String(start, ISO_8859_1).equals("e\t")) {
            String rest = new String(
                    in.readNBytes((int) Math.min(size < 0 ? LONGEST_LINE : size - 2, LONGEST_LINE)), ISO_8859_1);
            throw refusal(rest.replace("\ni\t", "\n"));
        }
        if (!probe) {
            out.write(start);
            copy(size, start.length);
        }
    }

    /** A server that refuses an upload may close before it has all of it; its reply says why. */
    private void send(String head, Optional<Path> data) throws IOException {
        server.write(Octets.bytes(head));
        try {
            if (data.isPresent()) {
                Files.copy(data.get(), server);
            }
            server.flush();
        } catch (SocketException e) {
            if (in.available() == 0) {
                throw e;
            }
        }
    }

    private static String line(String... fields) {
        if (Stream.of(fields).anyMatch(field -> field.matches("(?s).*[\t\r\n\0].*"))) {
            throw CommandFailure.usage("a request cannot hold a tab, a line end or a NUL here; take it out");
        }
        return String.join("\t", fields) + "\r\n";
    }

    private Matcher head(Pattern form, String dialect) throws IOException {
        String line = readLine();
        Matcher head = form.matcher(line);
        if (!head.matches()) {
            throw new IOException("the reply is not " + dialect + "; check the port");
        }
        if (withHead) {
            out.write(Octets.bytes(line));
        }
        return head;
    }

    /** Copies the rest of {@code size} bytes; if that is negative, all there is. */
    private void copy(long size, long done) throws IOException {
        if (size < 0) {
            in.transferTo(out);
            return;
        }
        byte[] piece = new byte[LONGEST_LINE];
        for (long copied = done; copied < size; ) {
            int count = in.read(piece, 0, (int) Math.min(piece.length, size - copied));
            if (count < 0) {
                throw new EOFException("the reply was cut short, after " + copied + " of its " + size + " bytes");
            }
            out.write(piece, 0, count);
            copied += count;
        }
    }

    /** A line with its end, or as much of a long one as is kept. */
    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        int next = 0;
        while (next != '\n' && line.length() < LONGEST_LINE && (next = in.read()) >= 0) {
            line.append((char) next);
        }
        return line.toString();
    }

    private String readSome() throws IOException {
        return new String(in.readNBytes(LONGEST_LINE), ISO_8859_1);
    }

    private static CommandFailure refusal(String lines) {
        String message = Octets.text(lines).strip().lines().collect(joining(": "));
        return new CommandFailure("the server says: " + message.replaceAll("\\p{Cc}", " "));
    }
}
