package dev.gangway.launcher.warm;

import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.MessageSocket;
import dev.gangway.launcher.linux.SeccompListener;
import dev.gangway.launcher.linux.SeccompListener.Notice;
import dev.gangway.launcher.linux.Syscall;
import dev.gangway.launcher.pipes.NativeChild;
import dev.gangway.launcher.sandbox.SyscallFilter;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * Finds how much of a script's loading can be done once for all its requests. A fork loads it under a seccomp filter that
 * holds each system call until {@link TrialRules} has judged it. The first that they object to has no effect, and ends the
 * trial. What takes no system call, the fork watches for itself. It writes these messages:
 *
 * <pre>
 * point NAME       the script could be paused here
 * end              the last point: all is loaded
 * seeding, seeded  between these, it draws only the seed of a generator that each fork seeds again
 * stop DEED        it has used a variable that varies, or the like; DEED may be a word of warm.allow
 * at PLACE         the file and line where it is: after a stop, and in answer to WHERE_SIGNAL
 * </pre>
 */
final class LoadTrial {
    /** SIGILL, because Perl runs the handler of that signal at once, and of most others only at a later statement. */
    static final int WHERE_SIGNAL = 4;

    /** How many calls a stopped trial may make before it says where it is. A program may have blocked the signal. */
    private static final int MOST_LATE_CALLS = 100;

    private final int pid;
    private final SeccompListener calls;
    private final TrialProcess process;
    private final TrialRules rules;
    private final long deadline;
    private int pointsReached;

    /** The last point at which the script can be paused, counting from 0. */
    private int point = -1;

    private String pointName = "";

    /**
     * How far the script may be loaded.
     *
     * @param obstacle why that is not all the way, as "cause; remedy"
     */
    record Result(int point, Optional<String> obstacle) {}

    private record Message(String kind, String text) {}

    private LoadTrial(int pid, SeccompListener calls, TrialProcess process, TrialRules rules, long deadline) {
        this.pid = pid;
        this.calls = calls;
        this.process = process;
        this.rules = rules;
        this.deadline = deadline;
    }

    /** Blocks until {@code deadline} at most, a nanoTime. It adds what the script uses to {@code files}. */
    static Result run(ForkServer server, Command script, VaryingVariables varying, LoadedFiles files, long deadline)
            throws IOException, NotWarmable {
        String order =
                "trial\0" + SyscallFilter.forTrial(TrialRules.HARMLESS) + "\0" + String.join("\0", varying.patterns());
        try (MessageSocket channel = new MessageSocket()) {
            NativeChild fork = server.fork(script, order, channel, () -> {});
            try (Descriptor listener = listener(channel, deadline);
                    TrialProcess process = new TrialProcess(fork.pid())) {
                TrialRules rules = new TrialRules(process, script, files);
                Result result =
                        new LoadTrial(fork.pid(), new SeccompListener(listener), process, rules, deadline).follow();
                // Before the listener is closed, or it would see its calls fail and go on.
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

    private Result follow() throws IOException, NotWarmable {
        Optional<Notice> next = next();
        process.wipeRandomState();
        for (; next.isPresent(); next = next()) {
            Notice call = next.get();
            Optional<Message> message = message(call);
            Optional<Result> result = message.isPresent() ? hear(call, message.get()) : judge(call);
            if (result.isPresent()) {
                return result.get();
            }
        }
        return stopped(Objection.to("is killed"), "");
    }

    /** Empty if the trial goes on. */
    private Optional<Result> hear(Notice call, Message message) throws IOException, NotWarmable {
        switch (message.kind()) {
            case "stop" -> {
                return Optional.of(stopped(Objection.reported(message.text()), awaitPlace(call)));
            }
            case "point", "end" -> {
                Optional<Objection> objection = rules.objectionToPause();
                if (objection.isEmpty()) {
                    point = pointsReached;
                    pointName = message.text();
                }
                pointsReached++;
                if (message.kind().equals("end")) {
                    return Optional.of(
                            objection.isEmpty() ? new Result(point, Optional.empty()) : stopped(objection.get(), ""));
                }
            }
            default -> rules.setSeeding(message.kind().equals("seeding"));
        }
        calls.refuse(call, Libc.EPERM);
        return Optional.empty();
    }

    /** Empty if the trial goes on. */
    private Optional<Result> judge(Notice call) throws IOException, NotWarmable {
        if (rules.hidesLaterCalls(call)) {
            calls.refuse(call, Libc.EPERM);
            return Optional.empty();
        }
        Optional<Objection> objection = rules.objection(call);
        if (objection.isEmpty()) {
            proceed(call);
            return Optional.empty();
        }
        Libc.kill(pid, WHERE_SIGNAL);
        return Optional.of(stopped(objection.get(), awaitPlace(call)));
    }

    /** Refuses this call and every later one until the trial says where it is. Empty if it does not say. */
    private String awaitPlace(Notice stopping) throws IOException {
        Optional<Notice> last = Optional.of(stopping);
        for (int late = 0; late < MOST_LATE_CALLS && last.isPresent(); late++) {
            Optional<Message> place =
                    message(last.get()).filter(said -> said.kind().equals("at"));
            if (place.isPresent()) {
                return place.get().text();
            }
            calls.refuse(last.get(), Libc.EPERM);
            last = next();
        }
        return "";
    }

    /** Blocks for the next call. Empty if the trial has ended. */
    private Optional<Notice> next() throws Errno {
        Optional<Notice> call = Optional.empty();
        while (call.isEmpty() && calls.descriptor().awaitInput(deadline)) {
            call = calls.next();
        }
        return call;
    }

    private void proceed(Notice call) throws Errno, NotWarmable {
        try {
            calls.proceed(call);
        } catch (Errno e) {
            if (e.number == Libc.EINVAL) {
                throw new NotWarmable(
                        "this kernel cannot resume a system call that it has held", "use Linux 5.5 or later");
            }
            throw e;
        }
    }

    private Optional<Message> message(Notice call) throws IOException {
        List<Long> arguments = call.arguments();
        if (call.number() != Syscall.WRITE.number || arguments.get(0) != TrialRules.MESSAGES) {
            return Optional.empty();
        }
        String[] parts =
                Octets.text(process.read(arguments.get(1), arguments.get(2))).split(" ", 2);
        return Optional.of(new Message(parts[0], parts.length > 1 ? TrialRules.printable(parts[1]) : ""));
    }

    private Result stopped(Objection objection, String place) throws NotWarmable {
        String deed = TrialRules.printable(objection.deed()) + (place.isEmpty() ? "" : ", at " + place);
        if (point < 0) {
            throw new NotWarmable("its interpreter " + deed, "set warm = false for it");
        }
        return new Result(
                point,
                Optional.of("it is warm only as far as " + pointName + ", since it then " + deed + "; "
                        + objection.remedy()));
    }
}
