package dev.gangway.launcher.broker;

import static dev.gangway.launcher.linux.Libc.AF_UNIX;
import static dev.gangway.launcher.linux.Libc.EACCES;
import static dev.gangway.launcher.linux.Libc.O_CLOEXEC;
import static dev.gangway.launcher.linux.Libc.O_NONBLOCK;
import static dev.gangway.launcher.linux.Libc.SOCK_DGRAM;
import static dev.gangway.launcher.linux.Libc.SOCK_SEQPACKET;
import static dev.gangway.launcher.linux.Libc.SOCK_STREAM;
import static dev.gangway.launcher.linux.Libc.SOCK_TYPE_MASK;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;

/**
 * Connects a program to the Unix sockets that its sandbox lists. Landlock cannot tell one socket's path from another's.
 *
 * <p>The program never holds a Unix socket that the kernel would connect or address for it. {@code socket} gives it a stand-in:
 * one end of a pair whose other end is closed. At {@code connect}, the daemon connects a socket of its own, and puts that in the
 * stand-in's place. So any other {@code connect} can be left to the kernel, whatever the program changes meanwhile.
 */
final class SocketCalls {
    /** The size of struct sockaddr_un. */
    private static final int MOST_ADDRESS = 110;

    private final HeldCall call;
    private final BrokeredProgram program;
    private final CallBroker broker;

    SocketCalls(HeldCall call, BrokeredProgram program, CallBroker broker) {
        this.call = call;
        this.program = program;
        this.broker = broker;
    }

    /** The filter holds a call for another family only in order that its refusal be noted. */
    void socket() throws Errno {
        if (call.integer(0) != AF_UNIX) {
            program.denials.accept(new Denial.Network());
            throw new Errno(EACCES);
        }
        int flags = call.integer(1);
        int type = (flags & SOCK_TYPE_MASK) == SOCK_STREAM ? SOCK_STREAM : SOCK_SEQPACKET;
        try (Pair standIn = Pair.of(type | (flags & O_NONBLOCK))) {
            // The program must find this end closed, or it could leave descriptors there for this thread to close.
            standIn.ours().close();
            call.answerWith(standIn.theirs(), flags);
        }
    }

    void connect() throws IOException {
        String path;
        try {
            path = unixPath();
        } catch (Errno unreadable) {
            path = "";
        }
        if (path.isEmpty()) {
            call.proceed();
            return;
        }
        Path real;
        try (Descriptor found = call.find(Libc.AT_FDCWD, path, true)) {
            real = RealFile.pathOf(found);
        }
        if (!real.isAbsolute() || !program.sockets.allowsPath().test(real)) {
            throw refusal(real);
        }
        try (Descriptor target = RealFile.open(real)) {
            replaceStandIn(target);
        }
        program.noteConnection(real);
        call.succeed();
    }

    private Errno refusal(Path socket) {
        program.denials.accept(new Denial.Socket(socket));
        return new Errno(EACCES);
    }

    /** The path in the call's address. It is empty for another family, and for an abstract name. */
    private String unixPath() throws Errno {
        int size = call.integer(2);
        if (size <= Short.BYTES || size > MOST_ADDRESS) {
            return "";
        }
        return pathIn(call.bytes(1, size));
    }

    private static String pathIn(byte[] address) {
        return ByteBuffer.wrap(address).order(ByteOrder.nativeOrder()).getShort() == AF_UNIX
                ? new String(address, Short.BYTES, address.length - Short.BYTES, ISO_8859_1).split("\0", 2)[0]
                : "";
    }

    private void replaceStandIn(Descriptor target) throws IOException {
        int standIn = call.integer(0);
        int flags = call.fact("fdinfo/" + standIn, "flags", 8);
        int type = isStream(standIn) ? SOCK_STREAM : SOCK_SEQPACKET;
        try (Descriptor connected = connectTo(target, type)) {
            handOver(connected, flags);
        } catch (Errno e) {
            if (e.number != Libc.EPROTOTYPE || type == SOCK_STREAM) {
                throw e;
            }
            try (Pair pair = Pair.of(SOCK_SEQPACKET);
                    Descriptor connected = connectTo(target, SOCK_DGRAM)) {
                DatagramRelay.start(pair.ours(), connected, program, broker);
                handOver(pair.theirs(), flags);
            }
        }
    }

    private void handOver(Descriptor socket, int flags) throws Errno {
        Errno.check(Libc.fcntl(socket.number(), Libc.F_SETFL, flags & O_NONBLOCK));
        call.replace(call.integer(0), socket, flags);
    }

    /** The kernel names a socket's protocol in an extended attribute: UNIX-STREAM, or UNIX for the other types. */
    private boolean isStream(int descriptor) throws Errno {
        try (Descriptor socket = call.find(descriptor, "", true)) {
            NativeBuffer name = NativeBuffer.own();
            int length = Errno.check(
                    Libc.getxattr(Libc.string(socket.path()), Libc.string("system.sockprotoname"), name.address(), 32));
            return new String(name.copy(length), ISO_8859_1).startsWith("UNIX-STREAM");
        }
    }

    /** It does not wait for a server whose backlog is full, since other programs need this thread. */
    private Descriptor connectTo(Descriptor target, int type) throws Errno {
        byte[] path = Libc.string(target.path());
        byte[] address = ByteBuffer.allocate(Short.BYTES + path.length)
                .order(ByteOrder.nativeOrder())
                .putShort((short) AF_UNIX)
                .put(path)
                .array();
        try (Descriptor socket = new Descriptor(Libc.socket(AF_UNIX, type | O_NONBLOCK | O_CLOEXEC, 0))) {
            Errno.check(Libc.connect(socket.number(), address, address.length));
            String name = peerName(socket);
            if (name.startsWith("/") && program.sockets.isDaemonsName().test(Octets.path(name))) {
                throw refusal(Octets.path(name));
            }
            return socket.move();
        }
    }

    /** The name that the other end was bound with. */
    private static String peerName(Descriptor socket) throws Errno {
        NativeBuffer scratch = NativeBuffer.own();
        int sizeAt = 128;
        scratch.bytes().putInt(sizeAt, MOST_ADDRESS);
        Errno.check(Libc.getpeername(socket.number(), scratch.address(), scratch.address() + sizeAt));
        return pathIn(scratch.copy(Math.min(scratch.bytes().getInt(sizeAt), MOST_ADDRESS)));
    }

    private record Pair(Descriptor ours, Descriptor theirs) implements AutoCloseable {
        static Pair of(int type) throws Errno {
            NativeBuffer ends = NativeBuffer.own();
            Errno.check(Libc.socketpair(AF_UNIX, type | O_CLOEXEC, 0, ends.address()));
            return new Pair(
                    new Descriptor(ends.bytes().getInt(0)),
                    new Descriptor(ends.bytes().getInt(Integer.BYTES)));
        }

        @Override
        public void close() {
            ours.close();
            theirs.close();
        }
    }
}
