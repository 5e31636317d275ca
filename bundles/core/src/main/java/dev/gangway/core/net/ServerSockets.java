package dev.gangway.core.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.ProtocolFamily;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.util.stream.Stream;

/** Opens listening sockets. What it throws has the cause and the remedy as its message. */
final class ServerSockets {
    /** The kernel lowers this to {@code net.core.somaxconn}. */
    static final int BACKLOG = 8192;

    private static final int TYPE_BITS = 0170000;
    private static final int SOCKET_TYPE = 0140000;

    private ServerSockets() {}

    static ServerSocketChannel open(SocketAddress address, Settings.UnixSocket access) throws IOException {
        return address instanceof UnixDomainSocketAddress unix ? unix(unix, access) : tcp((InetSocketAddress) address);
    }

    /** Java 17 loses the path of a Unix socket that it takes from descriptor 0, so the kernel's table is asked. */
    static SocketAddress addressOfInherited(ServerSocketChannel channel) throws IOException {
        SocketAddress known = channel.getLocalAddress();
        if (!known.toString().isEmpty()) {
            return known;
        }
        String inode =
                Files.getAttribute(Path.of("/proc/self/fd/0"), "unix:ino").toString();
        try (Stream<String> table = Files.lines(Path.of("/proc/self/net/unix"), ISO_8859_1)) {
            // Num RefCount Protocol Flags Type St Inode Path
            return table.map(line -> line.split(" +", 8))
                    .filter(fields -> fields.length == 8 && fields[6].equals(inode))
                    .<SocketAddress>map(fields -> UnixDomainSocketAddress.of(Octets.text(fields[7])))
                    .findFirst()
                    .orElse(known);
        }
    }

    private static ServerSocketChannel tcp(InetSocketAddress address) throws IOException {
        boolean four = address.getAddress() instanceof Inet4Address;
        return bind(
                four ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6,
                address,
                "stop what is using it, or name another address");
    }

    private static ServerSocketChannel unix(UnixDomainSocketAddress address, Settings.UnixSocket access)
            throws IOException {
        Path file = address.getPath();
        removeIfStale(address);
        ServerSocketChannel channel = bind(
                StandardProtocolFamily.UNIX,
                address,
                "name a path of under 107 bytes, in a folder that exists and that Gangway's user may write to");
        try {
            if (access.group().isPresent()) {
                UserPrincipalLookupService accounts = file.getFileSystem().getUserPrincipalLookupService();
                Files.setAttribute(
                        file,
                        "posix:group",
                        accounts.lookupPrincipalByGroupName(access.group().get()));
            }
            Files.setPosixFilePermissions(file, access.mode());
            return channel;
        } catch (IOException e) {
            channel.close();
            Files.deleteIfExists(file);
            throw new IOException("its group or mode cannot be set; name a socket-group that Gangway's user is in", e);
        }
    }

    private static ServerSocketChannel bind(ProtocolFamily family, SocketAddress address, String remedy)
            throws IOException {
        ServerSocketChannel channel = ServerSocketChannel.open(family);
        try {
            return channel.bind(address, BACKLOG);
        } catch (IOException e) {
            channel.close();
            throw new IOException(e.getMessage() + "; " + remedy, e);
        }
    }

    /** A socket file outlives a process that is killed. It is stale if nobody answers on it. */
    private static void removeIfStale(UnixDomainSocketAddress address) throws IOException {
        Path file = address.getPath();
        if (!Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            return;
        }
        if (((int) Files.getAttribute(file, "unix:mode", LinkOption.NOFOLLOW_LINKS) & TYPE_BITS) != SOCKET_TYPE) {
            throw new IOException("a file that is no socket is in the way; move it, or name another path");
        }
        try (SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
            probe.configureBlocking(false);
            probe.connect(address);
        } catch (ConnectException nobodyAnswers) {
            Files.delete(file);
            return;
        }
        throw new IOException("another process is listening there; stop it, or name another path");
    }
}
