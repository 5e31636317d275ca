package dev.gangway.launcher.warm;

import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.MessageSocket;
import dev.gangway.launcher.linux.NativeBuffer;
import dev.gangway.launcher.linux.Syscall;
import dev.gangway.launcher.pipes.NativeChild;
import dev.gangway.launcher.sandbox.SyscallFilter;
import java.io.IOException;
import java.util.Optional;

/**
 * Finds how much of a script's loading can be done once for all its requests. A fork loads it under a seccomp filter that
 * holds each system call until {@link TrialRules} has judged it, and is killed at the first that they object to, before the
 * call has had any effect. What takes no system call, the fork watches for itself. It writes these messages:
 *
 * <pre>
 * point NAME    the script could be paused here
 * end           the last point: all is loaded
 * stop DEED     it has read the clock, or a variable that varies
 * </pre>
 */
final class LoadTrial {
    private static final long NOTIF_RECV = 0xc0502100L;
    private static final long NOTIF_SEND = 0xc0182101L;
    private static final int FLAG_CONTINUE = 1;

    // struct seccomp_notif, which opens with the call's id.
    private static final int NOTIF_SIZE = 80;
    private static final int NUMBER = 16;
    private static final int ARGUMENTS = 32;

    private final Descriptor listener;
    private final TrialRules rules;
    private int point = -1;
    private String pointName = "";

    /**
     * How far the script may be loaded.
     *
     * @param obstacle why that is not all the way, as "cause; remedy"
     */
    record Result(int point, Optional<String> obstacle) {}

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record HeldCall(long id, int number, long[] arguments) {}

    private LoadTrial(Descriptor listener, TrialRules rules) {
        this.listener = listener;
        this.rules = rules;
    }

    /** Blocks until {@code deadline} at most, a nanoTime. It adds what the script uses to {@code files}. */
    static Result run(ForkServer server, Command script, VaryingVariables varying, LoadedFiles files, long deadline)
            throws IOException, NotWarmable {
        String order =
                "trial\0" + SyscallFilter.forTrial(TrialRules.HARMLESS) + "\0" + String.join("\0", varying.patterns());
        try (MessageSocket channel = new MessageSocket()) {
            NativeChild fork = server.fork(script, order, channel, () -> {});
            try (Descriptor listener = listener(channel, deadline);
                    TrialRules rules = new TrialRules(fork.pid(), script.folder(), files)) {
                Result result = new LoadTrial(listener, rules).follow(deadline);
                // While its call is still held, or it would see that fail.
                fork.kill();
                return result;
            } finally {
                fork.kill();
                fork.output().close();
            }
        }
    }

    private static Descriptor listener(MessageSocket channel, long deadline) throws Errno, NotWarmable {
        MessageSocket.Message answer;
        try {
            answer = channel.receiveWithDescriptor(deadline);
        } catch (Errno e) {
            throw new NotWarmable("it does not compile", "see that it runs by hand");
        }
        return answer.descriptor()
                .orElseThrow(() -> new NotWarmable(
                        "its loading cannot be watched (" + TrialRules.printable(answer.text()) + ")",
                        "let any filter on system calls pass seccomp"));
    }

    private Result follow(long deadline) throws IOException, NotWarmable {
        while (listener.awaitInput(deadline)) {
            HeldCall call = next().orElse(null);
            if (call == null) {
                continue;
            }
            long[] arguments = call.arguments();
            if (call.number() == Syscall.WRITE.number && arguments[0] == TrialRules.MESSAGES) {
                String message = Octets.text(rules.read(arguments[1], arguments[2]));
                String rest = message.substring(message.indexOf(' ') + 1);
                Optional<String> objection = message.startsWith("stop ") ? Optional.of(rest) : rules.objectionToPause();
                if (objection.isPresent()) {
                    return stopped(objection.get());
                } else if (message.equals("end")) {
                    return new Result(point + 1, Optional.empty());
                }
                point++;
                pointName = rest;
            } else {
                Optional<String> objection = rules.objection(call.number(), arguments);
                if (objection.isPresent()) {
                    return stopped(objection.get());
                }
            }
            allow(call);
        }
        return stopped("is killed");
    }

    private Result stopped(String deed) throws NotWarmable {
        if (point < 0) {
            throw new NotWarmable("its interpreter " + TrialRules.printable(deed), "set warm = false for it");
        }
        return new Result(
                point,
                Optional.of("it is warm only as far as " + TrialRules.printable(pointName) + ", since it then "
                        + TrialRules.printable(deed) + "; to warm the rest, do that after its modules are loaded"));
    }

    /** Empty if the caller has just been killed. */
    private Optional<HeldCall> next() throws Errno {
        NativeBuffer notice = NativeBuffer.own();
        notice.bytes().put(0, new byte[NOTIF_SIZE]);
        if (Libc.ioctl(listener.number(), NOTIF_RECV, notice.address()) < 0) {
            if (Libc.errno() == Libc.ENOENT || Libc.errno() == Libc.EINTR) {
                return Optional.empty();
            }
            throw new Errno(Libc.errno());
        }
        long[] arguments = new long[6];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = notice.bytes().getLong(ARGUMENTS + i * Long.BYTES);
        }
        return Optional.of(
                new HeldCall(notice.bytes().getLong(0), notice.bytes().getInt(NUMBER), arguments));
    }

    private void allow(HeldCall call) throws Errno {
        NativeBuffer response = NativeBuffer.own();
        response.bytes().putLong(0, call.id()).putLong(8, 0).putInt(16, 0).putInt(20, FLAG_CONTINUE);
        int sent = Errno.retryInterrupted(() -> Libc.ioctl(listener.number(), NOTIF_SEND, response.address()));
        if (sent < 0 && Libc.errno() != Libc.ENOENT) {
            throw new Errno(Libc.errno());
        }
    }
}
