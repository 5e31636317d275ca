package dev.gangway.launcher.linux;

import static dev.gangway.launcher.linux.Libc.IPPROTO_TCP;
import static dev.gangway.launcher.linux.Libc.SOL_SOCKET;

import dev.gangway.internal.process.ListeningPorts;
import java.io.IOException;
import java.io.UncheckedIOException;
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

/**
 * Turns new connections away from a listening socket by binding it to a network interface that does not exist. Those that it has
 * taken, or is shaking hands with, keep their own. A socket filter could do the same, but newer kernels let only root attach one.
 */
@Component
public final class NativeListeningPorts implements ListeningPorts {
    private static final Logger LOG = LoggerFactory.getLogger(NativeListeningPorts.class);

    /** Time for the handshakes that have begun to finish, from a front end on the same network. */
    private static final Duration PAUSE = Duration.ofMillis(10);

    private static final int MOST_PAUSES = 100;

    private static final int SO_BINDTOIFINDEX = 62;
    private static final int TCP_INFO = 11;
    private static final byte TCP_LISTEN = 10;

    /** Where struct tcp_info has tcpi_unacked, which for a listening socket counts the connections that await accept. */
    private static final int WAITING_AT = 24;

    /** Where in the buffer a call's socklen_t lies, after the value that it measures. */
    private static final int LENGTH_AT = 128;

    @Override
    public void quiesce(Set<Integer> ports) {
        try {
            List<Integer> sockets = ports.isEmpty() ? List.of() : listeningOn(ports);
            for (int socket : sockets) {
                bindToNoInterface(socket);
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

    private static void bindToNoInterface(int socket) throws Errno {
        NativeBuffer memory = NativeBuffer.own();
        memory.bytes().putInt(0, Integer.MAX_VALUE);
        Errno.check(Libc.setsockopt(socket, SOL_SOCKET, SO_BINDTOIFINDEX, memory.address(), Integer.BYTES));
    }
}
