package dev.gangway.launcher;

import dev.gangway.api.process.ListeningPorts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has the kernel drop the first packet of each new connection to a port, with a classic BPF program on its listening socket. */
@Component
public final class HandshakeFilter implements ListeningPorts {
    private static final Logger LOG = LoggerFactory.getLogger(HandshakeFilter.class);

    /** Time for the handshakes that have begun to finish, from a front end on the same network. */
    private static final Duration PAUSE = Duration.ofMillis(10);

    private static final int MOST_PAUSES = 100;

    private static final int SOL_SOCKET = 1;
    private static final int SO_ATTACH_FILTER = 26;
    private static final int IPPROTO_TCP = 6;
    private static final int TCP_INFO = 11;
    private static final byte TCP_LISTEN = 10;

    /** Where struct tcp_info has tcpi_unacked, which for a listening socket counts the connections that await accept. */
    private static final int WAITING_AT = 24;

    /** Where in the buffer a call's socklen_t lies, after the value that it measures. */
    private static final int LENGTH_AT = 128;

    /** Each row is a struct sock_filter: code, jump if true, jump if false, constant. A socket's filter sees the TCP header first. */
    private static final int[][] DROP_SYN = {
        {0x30, 0, 0, 13}, // Load the byte with the flags.
        {0x45, 0, 1, 0x02}, // Unless SYN is set, skip a row.
        {0x06, 0, 0, 0}, // Keep none of the packet.
        {0x06, 0, 0, -1} // Keep all of it.
    };

    @Override
    public void quiesce(Set<Integer> ports) {
        try {
            List<Integer> sockets = ports.isEmpty() ? List.of() : listeningOn(ports);
            for (int socket : sockets) {
                attach(socket);
            }
            boolean waiting = !sockets.isEmpty();
            for (int i = 0; waiting && i < MOST_PAUSES; i++) {
                LockSupport.parkNanos(PAUSE.toNanos());
                waiting = sockets.stream().anyMatch(socket -> waitingAt(socket) > 0);
            }
        } catch (IOException | UncheckedIOException e) {
            LOG.warn("a connection that comes just as the ports close may be reset: {}", e.getMessage());
        }
    }

    /** Java does not tell a channel's descriptor, so each that the process has is asked. */
    private static List<Integer> listeningOn(Set<Integer> ports) throws IOException {
        try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
            return descriptors
                    .map(entry -> Integer.parseInt(entry.getFileName().toString()))
                    .filter(descriptor -> waitingAt(descriptor) >= 0 && ports.contains(port(descriptor)))
                    .toList();
        }
    }

    /** How many connections await accept, or -1 if it is no listening TCP socket. */
    private static int waitingAt(int descriptor) {
        NativeBuffer memory = withRoom();
        int result = Libc.getsockopt(descriptor, IPPROTO_TCP, TCP_INFO, memory.address(), memory.address() + LENGTH_AT);
        return result == 0 && memory.bytes().get(0) == TCP_LISTEN
                ? memory.bytes().getInt(WAITING_AT)
                : -1;
    }

    /** In the addresses of both families, the port follows two bytes, in network order. */
    private static int port(int socket) {
        NativeBuffer memory = withRoom();
        return Libc.getsockname(socket, memory.address(), memory.address() + LENGTH_AT) == 0
                ? Byte.toUnsignedInt(memory.bytes().get(2)) << 8
                        | Byte.toUnsignedInt(memory.bytes().get(3))
                : -1;
    }

    private static NativeBuffer withRoom() {
        NativeBuffer memory = NativeBuffer.own();
        memory.bytes().putInt(LENGTH_AT, LENGTH_AT);
        return memory;
    }

    private static void attach(int socket) throws Errno {
        // struct sock_fprog is { unsigned short count; struct sock_filter *rows; }, and the rows are put after it.
        int size = 2 * Long.BYTES;
        NativeBuffer memory = NativeBuffer.own();
        ByteBuffer bytes =
                memory.bytes().putShort(0, (short) DROP_SYN.length).putLong(Long.BYTES, memory.address() + size);
        int at = size;
        for (int[] row : DROP_SYN) {
            bytes.putShort(at, (short) row[0])
                    .put(at + 2, (byte) row[1])
                    .put(at + 3, (byte) row[2])
                    .putInt(at + 4, row[3]);
            at += Long.BYTES;
        }
        Errno.check(Libc.setsockopt(socket, SOL_SOCKET, SO_ATTACH_FILTER, memory.address(), size));
    }
}
