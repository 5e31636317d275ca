package dev.gangway.launcher.linux;

import static dev.gangway.launcher.linux.Libc.CLONE_VFORK;
import static dev.gangway.launcher.linux.Libc.CLONE_VM;
import static dev.gangway.launcher.linux.Libc.SIGCHLD;

import com.sun.jna.Platform;
import java.util.Arrays;

/**
 * Calls into libc that a new process makes, one after another, before it calls exec.
 *
 * <p>Limits and a sandbox must be taken on by the child itself. Resource limits are shared by all of the daemon's threads, and a
 * child that inherited a Landlock domain from one of them could signal that thread and read its memory. {@code posix_spawn}
 * has no such actions, and no Java can run in a child. So each call is prepared with {@code makecontext}, whose {@code uc_link}
 * names the context to go on with when the function returns, and {@code clone} starts the child in {@code setcontext}. As in
 * {@code posix_spawn}, the child borrows our memory, and the calling thread sleeps until it has called exec or has exited.
 *
 * <pre>
 * | spare stack | frame 0 | frame 1 | ... | context 0 | context 1 | ... | zeroes |
 * </pre>
 *
 * Each call's stack starts at the top of its frame, and grows down over those of the calls that are done.
 */
public final class CallChain {
    private static final int MOST_CALLS = 96;

    /** Enough for one of the JVM's signal handlers, should a signal for the daemon's group come in that moment. */
    private static final int SPARE_STACK = 64 * 1024;

    private static final int FRAME_SIZE = 256;
    private static final int CONTEXTS = SPARE_STACK + MOST_CALLS * FRAME_SIZE;

    // ucontext_t takes 968 bytes on x86-64 and 4560 on aarch64, and opens alike on both.
    private static final int CONTEXT_SIZE = Platform.isIntel() ? 1024 : 4608;
    private static final int UC_LINK = 8;
    private static final int SS_SP = 16;
    private static final int SS_SIZE = 32;

    private static final int ZEROES = CONTEXTS + MOST_CALLS * CONTEXT_SIZE;
    private static final int SIGSET_SIZE = 128;

    private static final ThreadLocal<CallChain> OWN = ThreadLocal.withInitial(CallChain::new);

    private final NativeBuffer memory = NativeBuffer.allocate(ZEROES + SIGSET_SIZE);

    /** The child shares this thread's errno. */
    private final long errno = Libc.__errno_location();

    private int calls;

    private CallChain() {
        // Each context takes this thread's signal mask, and the program is to start with none blocked.
        Libc.pthread_sigmask(Libc.SIG_SETMASK, zeroes(), 0);
    }

    /** The calling thread's chain, emptied. */
    public static CallChain begin() {
        CallChain chain = OWN.get();
        chain.calls = 0;
        chain.add("memset", chain.errno, 0, Integer.BYTES);
        return chain;
    }

    /** The address of 128 bytes that are all zero. */
    public long zeroes() {
        return memory.address() + ZEROES;
    }

    /** Appends a call with up to five arguments. The chain goes on whatever it returns. */
    public void add(String function, long... arguments) {
        if (calls == MOST_CALLS) {
            throw new IllegalStateException("too many calls before exec");
        }
        int context = CONTEXTS + calls++ * CONTEXT_SIZE;
        long address = memory.address() + context;
        long[] all = Arrays.copyOf(arguments, 5);
        Libc.getcontext(address);
        memory.bytes()
                .putLong(context + UC_LINK, address + CONTEXT_SIZE)
                .putLong(context + SS_SP, memory.address())
                .putLong(context + SS_SIZE, SPARE_STACK + (long) calls * FRAME_SIZE);
        Libc.makecontext(address, Libc.address(function), all.length, all[0], all[1], all[2], all[3], all[4]);
    }

    /** Appends a copy of errno to {@code address}. It is 0 unless some call before it has failed. */
    public void saveErrno(long address) {
        add("memmove", address, errno, Integer.BYTES);
    }

    /** Starts the child, which exits if it comes to the chain's end, and returns its pid. */
    public int run() throws Errno {
        add("_exit", 127);
        return Errno.check(Libc.clone(
                Libc.address("setcontext"),
                memory.address() + SPARE_STACK,
                CLONE_VM | CLONE_VFORK | SIGCHLD,
                memory.address() + CONTEXTS));
    }
}
