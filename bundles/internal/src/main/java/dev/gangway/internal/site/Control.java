package dev.gangway.internal.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.text.Octets;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;

/**
 * A connection to a daemon's control socket, which lies in its owner-only state folder. The methods block.
 *
 * <pre>
 * request = VERSION:int  count:int  text...     the first text is the verb
 * answer  = succeeded:boolean  text
 * text    = length:int  UTF-8
 * </pre>
 */
public final class Control implements Closeable {
    public static final String FILE = "control.sock";

    /** The most bytes in one text. */
    public static final int LONGEST = 16 << 20;

    private static final int VERSION = 1;
    private static final int MOST_WORDS = 16;
    private static final int LONGEST_ADDRESS = 100;

    private final DataInputStream in;
    private final DataOutputStream out;

    /** What a request yields: its output, or why it failed. */
    public record Answer(boolean succeeded, String text) {}

    public Control(InputStream in, OutputStream out) {
        this.in = new DataInputStream(new BufferedInputStream(in));
        this.out = new DataOutputStream(new BufferedOutputStream(out));
    }

    public static Control over(SocketChannel channel) {
        return new Control(Channels.newInputStream(channel), Channels.newOutputStream(channel));
    }

    /** Opens the socket, in place of any that a killed daemon has left. The caller holds the state folder's lock. */
    public static ServerSocketChannel listen(Path state) throws IOException {
        Files.deleteIfExists(state.resolve(FILE));
        ServerSocketChannel channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        try {
            reach(state, channel::bind);
            Files.setPosixFilePermissions(state.resolve(FILE), PosixFilePermissions.fromString("rw-------"));
            return channel;
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    public static Control connect(Path state) throws IOException {
        return over(reach(state, SocketChannel::open));
    }

    private interface Use<T> {
        T of(SocketAddress address) throws IOException;
    }

    /** A socket's address holds only 107 bytes, so a deeper folder is reached through a link that lasts a moment. */
    private static <T> T reach(Path state, Use<T> use) throws IOException {
        Path socket = state.toAbsolutePath().resolve(FILE);
        if (Octets.of(socket).length() <= LONGEST_ADDRESS) {
            return use.of(UnixDomainSocketAddress.of(socket));
        }
        Path folder = Files.createTempDirectory("gangway-");
        Path link = folder.resolve("s");
        try {
            Files.createSymbolicLink(link, state.toAbsolutePath());
            return use.of(UnixDomainSocketAddress.of(link.resolve(FILE)));
        } finally {
            Files.deleteIfExists(link);
            Files.delete(folder);
        }
    }

    public Answer ask(List<String> words) throws IOException {
        out.writeInt(VERSION);
        out.writeInt(words.size());
        for (String word : words) {
            write(word);
        }
        out.flush();
        return new Answer(in.readBoolean(), read());
    }

    /** The next request. Throws {@link EOFException} once the peer has gone. */
    public List<String> next() throws IOException {
        int version = in.readInt();
        int count = in.readInt();
        if (version != VERSION || count < 1 || count > MOST_WORDS) {
            throw new ProtocolException("the request is not understood; use the gangway command that the daemon runs");
        }
        List<String> words = new ArrayList<>();
        while (words.size() < count) {
            words.add(read());
        }
        return words;
    }

    public void reply(Answer answer) throws IOException {
        out.writeBoolean(answer.succeeded());
        write(answer.text());
        out.flush();
    }

    private void write(String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        int length = Math.min(bytes.length, LONGEST);
        out.writeInt(length);
        out.write(bytes, 0, length);
    }

    private String read() throws IOException {
        int length = in.readInt();
        if (length < 0 || length > LONGEST) {
            throw new ProtocolException("a text of " + length + " bytes is out of bounds");
        }
        byte[] bytes = in.readNBytes(length);
        if (bytes.length < length) {
            throw new EOFException();
        }
        return new String(bytes, UTF_8);
    }

    /** Any thread may call it, to end a wait. */
    @Override
    public void close() throws IOException {
        in.close();
    }
}
