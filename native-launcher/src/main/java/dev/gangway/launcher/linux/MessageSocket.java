package dev.gangway.launcher.linux;

import static dev.gangway.launcher.linux.Libc.SOL_SOCKET;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * A pair of Unix sockets that keep messages whole and can carry descriptors. Any thread may send, and one may receive.
 *
 * <pre>
 * | msghdr | iovec | cmsghdr, descriptors | text |     is how a call's memory is laid out
 * </pre>
 */
public final class MessageSocket implements AutoCloseable {
    private static final int IOVEC = 56;
    private static final int CONTROL = IOVEC + 16;
    private static final int DESCRIPTORS = CONTROL + 16;
    private static final int TEXT = 256;

    public static final int MOST_BYTES = NativeBuffer.SIZE - TEXT;

    private static final int SCM_RIGHTS = 1;
    private static final int MSG_DONTWAIT = 0x40;
    private static final int MSG_CMSG_CLOEXEC = 0x40000000;

    private final Descriptor ours;
    private final Descriptor theirs;

    /** What came. The receiver must close the descriptor. */
    public record Message(String text, Optional<Descriptor> descriptor) {}

    public MessageSocket() throws Errno {
        NativeBuffer ends = NativeBuffer.own();
        Errno.check(Libc.socketpair(Libc.AF_UNIX, Libc.SOCK_SEQPACKET | Libc.O_CLOEXEC, 0, ends.address()));
        ours = new Descriptor(ends.bytes().getInt(0));
        theirs = new Descriptor(ends.bytes().getInt(Integer.BYTES));
    }

    /** The other end. Close it once it has been handed over, or its owner's death goes unnoticed. */
    public Descriptor theirs() {
        return theirs;
    }

    /** Does not block. */
    public synchronized void send(String octets, List<Descriptor> passed) throws Errno {
        NativeBuffer memory = NativeBuffer.own();
        compose(memory, octets, passed.stream().map(Descriptor::number).toList());
        Errno.check(Libc.sendmsg(ours.number(), memory.address(), MSG_DONTWAIT));
    }

    /** A struct msghdr with which a new process can send its descriptor {@code number} through the other end. */
    public static NativeBuffer passing(int number) {
        NativeBuffer memory = NativeBuffer.allocate(TEXT + 1);
        compose(memory, ".", List.of(number));
        return memory;
    }

    private static void compose(NativeBuffer memory, String octets, List<Integer> passed) {
        int controlSize = passed.isEmpty() ? 0 : DESCRIPTORS - CONTROL + passed.size() * Integer.BYTES;
        ByteBuffer bytes = layOut(memory, octets.length(), controlSize);
        bytes.putLong(CONTROL, controlSize).putInt(CONTROL + 8, SOL_SOCKET).putInt(CONTROL + 12, SCM_RIGHTS);
        for (int i = 0; i < passed.size(); i++) {
            bytes.putInt(DESCRIPTORS + i * Integer.BYTES, passed.get(i));
        }
        bytes.put(TEXT, Octets.bytes(octets));
    }

    /** Blocks for a message, and drops any descriptor in it. {@code deadline} is a nanoTime. */
    public String receive(long deadline) throws Errno {
        ours.awaitInput(deadline);
        return take(0).text();
    }

    public Message receiveWithDescriptor(long deadline) throws Errno {
        ours.awaitInput(deadline);
        return receiveSent();
    }

    /** Takes a message that is known to have been sent, and does not block. */
    public Message receiveSent() throws Errno {
        return take(DESCRIPTORS - CONTROL + Integer.BYTES);
    }

    private Message take(int controlSize) throws Errno {
        NativeBuffer memory = NativeBuffer.own();
        ByteBuffer bytes = layOut(memory, TEXT, controlSize).putLong(CONTROL, 0);
        byte[] text =
                new byte[Errno.check(Libc.recvmsg(ours.number(), memory.address(), MSG_DONTWAIT | MSG_CMSG_CLOEXEC))];
        if (text.length == 0) {
            throw new Errno(Libc.EPIPE);
        }
        bytes.get(TEXT, text);
        return new Message(
                new String(text, ISO_8859_1),
                bytes.getLong(CONTROL) == 0
                        ? Optional.empty()
                        : Optional.of(new Descriptor(bytes.getInt(DESCRIPTORS))));
    }

    private static ByteBuffer layOut(NativeBuffer memory, int textSize, int controlSize) {
        long base = memory.address();
        long[] words = {0, 0, base + IOVEC, 1, base + CONTROL, controlSize, 0, base + TEXT, textSize};
        for (int i = 0; i < words.length; i++) {
            memory.bytes().putLong(i * Long.BYTES, words[i]);
        }
        return memory.bytes();
    }

    @Override
    public synchronized void close() {
        ours.close();
        theirs.close();
    }
}
