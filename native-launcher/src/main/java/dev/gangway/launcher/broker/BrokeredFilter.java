package dev.gangway.launcher.broker;

import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.SeccompListener;
import dev.gangway.launcher.linux.Syscall;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The processes that share one seccomp filter: a program and all that it starts, or a warm interpreter and its forks. Their calls are
 * answered one at a time, until the last of them has gone.
 */
public final class BrokeredFilter implements CallBroker.Service {
    private final CallBroker broker;
    private final SeccompListener listener;
    private final BrokeredProgram first;
    private final boolean watchesDenials;

    /** Each launch, by its process group. */
    private final Map<Integer, BrokeredProgram> launches = new ConcurrentHashMap<>();

    /** Stands for a process whose launch cannot be told. */
    private volatile BrokeredProgram orphans;

    BrokeredFilter(CallBroker broker, Descriptor listener, BrokeredProgram first, boolean watchesDenials) {
        this.broker = broker;
        this.listener = new SeccompListener(listener);
        this.first = first;
        this.orphans = first;
        this.watchesDenials = watchesDenials;
    }

    /** Adds a launch under this filter. The result is to be run when its group has gone, and does not block. */
    public Runnable add(int group, BrokeredProgram program) {
        if (!program.equals(first) && orphans.equals(first)) {
            // The interpreter's temporary folders hold those of all its forks, and an orphan may come from any one of
            // them.
            orphans = first.withoutTemporaries();
        }
        launches.put(group, program);
        return () -> {
            launches.remove(group, program);
            if (program.tmp.end()) {
                broker.execute(program.tmp::removeAll);
            }
        };
    }

    /** The launch in whose group a process or one of its ancestors is. An orphan that has left the group has none. */
    Optional<BrokeredProgram> launchOf(int pid) {
        return ProcessTree.lineage(pid)
                .mapToObj(each -> Optional.ofNullable(launches.get(Libc.getpgid(each))))
                .filter(Optional::isPresent)
                .findFirst()
                .orElse(Optional.empty());
    }

    void awaitCall() {
        broker.serveWhen(this, listener.descriptor(), Libc.EPOLLIN);
    }

    @Override
    public boolean serve(int events) throws Errno {
        if ((events & Libc.EPOLLIN) != 0) {
            Optional<SeccompListener.Notice> notice = listener.next();
            if (notice.isPresent()) {
                answerOrRefuse(notice.get());
            }
        } else if ((events & Libc.EPOLLHUP) != 0) {
            return false;
        }
        awaitCall();
        return true;
    }

    private void answerOrRefuse(SeccompListener.Notice notice) throws Errno {
        try {
            answer(new HeldCall(listener, notice, Syscall.of(notice.number()).orElseThrow()));
        } catch (Errno e) {
            listener.refuse(notice, e.number);
        } catch (IOException | UncheckedIOException e) {
            listener.refuse(notice, Libc.EPERM);
        }
    }

    private void answer(HeldCall call) throws IOException {
        BrokeredProgram program = launchOf(call.thread()).orElse(orphans);
        switch (call.syscall()) {
            case SOCKET -> new SocketCalls(call, program, broker).socket();
            case CONNECT -> new SocketCalls(call, program, broker).connect();
            default -> {
                if (CallBroker.ON_ATTRIBUTES.contains(call.syscall()) || call.syscall() == Syscall.TRUNCATE) {
                    new AttributeCalls(call, program).answer();
                } else if (CallBroker.ON_PATHS.contains(call.syscall())) {
                    new PathCalls(call, program).answer(watchesDenials);
                } else {
                    new ProcessCalls(call, this).answer();
                }
            }
        }
    }

    @Override
    public void close() {
        listener.descriptor().close();
    }
}
