package dev.gangway.launcher.linux;

import static dev.gangway.launcher.linux.Libc.AF_UNIX;
import static dev.gangway.launcher.linux.Libc.SOCK_DGRAM;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.internal.process.Supervisor;
import org.osgi.service.component.annotations.Component;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** sd_notify(3): one datagram to the Unix socket that NOTIFY_SOCKET names. Java's own Unix sockets are streams alone. */
@Component
public final class SystemdSupervisor implements Supervisor {
    private static final Logger LOG = LoggerFactory.getLogger(SystemdSupervisor.class);

    @Override
    public void tell(String... lines) {
        String name = System.getenv("NOTIFY_SOCKET");
        if (name == null) {
            return;
        }
        // struct sockaddr_un is { short family; char path[]; }. A first @ stands for the NUL of an abstract name.
        byte[] path = name.replaceFirst("^@", "\0").getBytes(UTF_8);
        byte[] message = String.join("\n", lines).getBytes(UTF_8);
        int addressSize = Short.BYTES + path.length;
        NativeBuffer memory = NativeBuffer.own();
        memory.bytes().putShort(0, (short) AF_UNIX).put(Short.BYTES, path).put(addressSize, message);
        try (Descriptor socket = new Descriptor(Libc.socket(AF_UNIX, SOCK_DGRAM | Libc.O_CLOEXEC, 0))) {
            long text = memory.address() + addressSize;
            Errno.check(Errno.retryInterrupted(
                    () -> (int) Libc.sendto(socket.number(), text, message.length, 0, memory.address(), addressSize)));
        } catch (Errno e) {
            LOG.warn(
                    "systemd cannot be told {} at {} ({}); let the service reach that socket",
                    lines[0],
                    name,
                    e.getMessage());
        }
    }
}
