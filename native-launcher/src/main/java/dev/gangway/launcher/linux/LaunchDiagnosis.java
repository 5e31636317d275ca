package dev.gangway.launcher.linux;

import static dev.gangway.launcher.linux.Libc.E2BIG;
import static dev.gangway.launcher.linux.Libc.EAGAIN;
import static dev.gangway.launcher.linux.Libc.EMFILE;
import static dev.gangway.launcher.linux.Libc.ENFILE;
import static dev.gangway.launcher.linux.Libc.ENOENT;
import static dev.gangway.launcher.linux.Libc.ENOEXEC;
import static dev.gangway.launcher.linux.Libc.ENOMEM;
import static dev.gangway.launcher.linux.Libc.ENOSPC;
import static dev.gangway.launcher.linux.Libc.ETXTBSY;

import dev.gangway.api.process.Command;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.process.ProgramFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Says why a launch failed. The kernel's word is often misleading: a missing interpreter is "No such file". */
public final class LaunchDiagnosis {
    private LaunchDiagnosis() {}

    /** Blocks. {@code name} is what to call the program. */
    public static Failure of(String name, Command command, Errno error) {
        return shortage(error)
                .map(shortage -> new Failure(Failure.Kind.UNAVAILABLE, name + ": cannot start: " + shortage))
                .orElseGet(() -> new Failure(Failure.Kind.BAD_ANSWER, name + ": " + fault(command, error)));
    }

    /** What the machine is out of, and the remedy, if that is what went wrong. */
    public static Optional<String> shortage(Errno error) {
        String shortage =
                switch (error.number) {
                    case EMFILE, ENFILE -> "out of file descriptors; raise ulimit -n, or lower limits.processes";
                    case EAGAIN -> "out of processes; raise ulimit -u or TasksMax, or lower limits.processes";
                    case ENOMEM -> "out of memory; lower limits.processes";
                    case ENOSPC -> "out of epoll watches; raise fs.epoll.max_user_watches";
                    default -> "";
                };
        return Optional.of(shortage).filter(text -> !text.isEmpty());
    }

    private static String fault(Command command, Errno error) {
        Path program = command.program();
        if (error.number == E2BIG) {
            return "its arguments and environment are more than the kernel takes; pass less in them";
        } else if (error.number == ETXTBSY) {
            return "it is open for writing; write it under another name and rename it into place";
        } else if (Files.notExists(program)) {
            return "no such file; check the path";
        } else if (!Files.exists(program)) {
            return "it cannot be reached; let Gangway's user search every folder above it";
        } else if (!Files.isRegularFile(program)) {
            return "not a regular file; name a program";
        } else if (!Files.isExecutable(program)) {
            return "not executable; run chmod +x on it, and see that its disk is not mounted noexec";
        } else if (!Files.isDirectory(command.folder()) || !Files.isExecutable(command.folder())) {
            return "its working folder " + command.folder() + " cannot be entered; create it, or check its mode";
        }
        String remedy = command.limits().sandbox().isPresent()
                ? "see that its sandbox lets it read its interpreter and libraries"
                : "try it by hand as Gangway's user";
        return ProgramFiles.obstacle(program)
                .orElse(
                        error.number == ENOENT || error.number == ENOEXEC
                                ? "it was built for another processor or C library; build it for this machine"
                                : "cannot start (" + error.getMessage() + "); " + remedy);
    }
}
