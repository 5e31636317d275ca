package dev.gangway.launcher;

import static dev.gangway.launcher.Libc.SIGHUP;
import static dev.gangway.launcher.Libc.SIGINT;
import static dev.gangway.launcher.Libc.SIGPIPE;
import static dev.gangway.launcher.Libc.SIGTERM;
import static dev.gangway.launcher.Libc.SIG_IGN;

import dev.gangway.api.process.StopSignals;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.osgi.service.component.annotations.Component;

/**
 * The daemon's own signals. No Java can run in a signal handler, so the handler of a stop signal is libc's {@code sigignore}: a
 * signal that comes sets itself to be ignored, and that can be seen.
 */
@Component
public final class Signals implements StopSignals {
    private static final List<Integer> STOPS = List.of(SIGTERM, SIGINT, SIGHUP);

    private static final int[] TO_RESET = IntStream.rangeClosed(1, 64)
            .filter(signal -> isIgnored(signal) || STOPS.contains(signal) || signal == SIGPIPE)
            .toArray();

    /** Those that are ignored, or may come to be. Exec resets a handler, but leaves these as they are. */
    static int[] toReset() {
        return TO_RESET;
    }

    @Override
    public BooleanSupplier intercept() {
        List<Integer> heard =
                STOPS.stream().filter(signal -> !isIgnored(signal)).toList();
        heard.forEach(signal -> Libc.signal(signal, Libc.address("sigignore")));
        return () -> heard.stream().anyMatch(Signals::isIgnored);
    }

    private static boolean isIgnored(int signal) {
        NativeBuffer action = NativeBuffer.own();
        return Libc.syscall(Libc.SYS_RT_SIGACTION, signal, 0, action.address(), Long.BYTES) == 0
                && action.bytes().getLong(0) == SIG_IGN;
    }
}
