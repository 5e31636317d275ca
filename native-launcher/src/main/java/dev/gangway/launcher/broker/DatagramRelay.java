package dev.gangway.launcher.broker;

import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;

/**
 * Passes a program's messages on to a datagram socket such as /dev/log. The program cannot be given a datagram socket of its own,
 * because even a connected one can send to any path. A message is taken from the program only once it has been passed on, so a slow
 * receiver holds the program up, as it would with no relay. If the receiver goes, the program's next message fails.
 */
final class DatagramRelay implements CallBroker.Service {
    private static final int MSG_PEEK = 0x2;
    private static final int MSG_TRUNC = 0x20;
    private static final int MSG_DONTWAIT = 0x40;
    private static final int MESSAGES_A_TURN = 64;

    private final Descriptor source;
    private final Descriptor target;
    private final BrokeredProgram program;
    private final CallBroker broker;

    private DatagramRelay(Descriptor source, Descriptor target, BrokeredProgram program, CallBroker broker) {
        this.source = source;
        this.target = target;
        this.program = program;
        this.broker = broker;
    }

    /** The relay takes over both descriptors, unless this throws. */
    static void start(Descriptor source, Descriptor target, BrokeredProgram program, CallBroker broker) throws Errno {
        if (!program.relays.tryAcquire()) {
            throw new Errno(Libc.ENOBUFS);
        } else if (!broker.relays.tryAcquire()) {
            program.relays.release();
            throw new Errno(Libc.ENOBUFS);
        }
        DatagramRelay relay = new DatagramRelay(source.move(), target.move(), program, broker);
        broker.serveWhen(relay, relay.source, Libc.EPOLLIN);
    }

    @Override
    public boolean serve(int events) {
        NativeBuffer message = NativeBuffer.own();
        for (int i = 0; i < MESSAGES_A_TURN; i++) {
            long length = Libc.recv(
                    source.number(), message.address(), NativeBuffer.SIZE, MSG_PEEK | MSG_TRUNC | MSG_DONTWAIT);
            if (length < 0 && Libc.errno() == Libc.EAGAIN) {
                break;
            } else if (length <= 0 || length > NativeBuffer.SIZE) {
                return false;
            } else if (Libc.sendto(target.number(), message.address(), length, MSG_DONTWAIT, 0, 0) < 0) {
                if (Libc.errno() != Libc.EAGAIN) {
                    return false;
                }
                broker.serveWhen(this, target, Libc.EPOLLOUT);
                return true;
            }
            Libc.recv(source.number(), message.address(), 1, MSG_DONTWAIT);
        }
        broker.serveWhen(this, source, Libc.EPOLLIN);
        return true;
    }

    @Override
    public void close() {
        source.close();
        target.close();
        program.relays.release();
        broker.relays.release();
    }
}
