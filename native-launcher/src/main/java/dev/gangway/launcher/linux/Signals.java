package dev.gangway.launcher.linux;

import static dev.gangway.launcher.linux.Libc.SIGHUP;
import static dev.gangway.launcher.linux.Libc.SIGINT;
import static dev.gangway.launcher.linux.Libc.SIGPIPE;
import static dev.gangway.launcher.linux.Libc.SIGTERM;
import static dev.gangway.launcher.linux.Libc.SIG_IGN;

import dev.gangway.internal.process.DaemonSignals;
import java.util.List;
import java.util.stream.IntStream;
import org.osgi.service.component.annotations.Component;

/**
 * The daemon's own signals. No Java can run in a signal handler, so the handler of each is libc's {@code sigignore}: a
 * signal that comes sets itself to be ignored, and that can be seen.
 */
@Component
public final class Signals implements DaemonSignals {
    private static final List<Integer> OWN = List.of(SIGTERM, SIGINT, SIGHUP);

    private static final int[] TO_RESET = IntStream.rangeClosed(1, 64)
            .filter(signal -> isIgnored(signal) || OWN.contains(signal) || signal == SIGPIPE)
            .toArray();

    /** Those that are ignored, or may come to be. Exec resets a handler, but leaves these as they are. */
    public static int[] toReset() {
        return TO_RESET;
    }

    private volatile List<Integer> heard = List.of();

    @Override
    public void intercept() {
        heard = OWN.stream().filter(signal -> !isIgnored(signal)).toList();
        heard.forEach(Signals::listenFor);
    }

    @Override
    public boolean isStopAsked() {
        return hasCome(SIGTERM) || hasCome(SIGINT);
    }

    @Override
    public boolean takeHangUp() {
        boolean come = hasCome(SIGHUP);
        if (come) {
            listenFor(SIGHUP);
        }
        return come;
    }

    private boolean hasCome(int signal) {
        return heard.contains(signal) && isIgnored(signal);
    }

    private static void listenFor(int signal) {
        Libc.signal(signal, Libc.address("sigignore"));
    }

    private static boolean isIgnored(int signal) {
        NativeBuffer action = NativeBuffer.own();
        return Libc.syscall(Syscall.RT_SIGACTION.number, signal, 0, action.address(), Long.BYTES) == 0
                && action.bytes().getLong(0) == SIG_IGN;
    }
}
