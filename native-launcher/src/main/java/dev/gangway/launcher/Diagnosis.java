package dev.gangway.launcher;

import static dev.gangway.launcher.Libc.E2BIG;
import static dev.gangway.launcher.Libc.EAGAIN;
import static dev.gangway.launcher.Libc.EMFILE;
import static dev.gangway.launcher.Libc.ENFILE;
import static dev.gangway.launcher.Libc.ENOENT;
import static dev.gangway.launcher.Libc.ENOEXEC;
import static dev.gangway.launcher.Libc.ENOMEM;
import static dev.gangway.launcher.Libc.ENOSPC;
import static dev.gangway.launcher.Libc.ETXTBSY;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Says why a launch failed. The kernel's word is often misleading: a missing interpreter is "No such file". */
final class Diagnosis {
    /** As much as the kernel reads of a file to choose how to run it. */
    private static final int OPENING = 256;

    private static final Pattern INTERPRETER = Pattern.compile("#![ \t]*([^ \t\n\0]*)");

    private Diagnosis() {}

    /** Blocks. {@code name} is what to call the program. */
    static Failure of(String name, Command command, Errno error) {
        String shortage =
                switch (error.number) {
                    case EMFILE, ENFILE -> "out of file descriptors; raise ulimit -n, or lower limits.processes";
                    case EAGAIN -> "out of processes; raise ulimit -u or TasksMax, or lower limits.processes";
                    case ENOMEM -> "out of memory; lower limits.processes";
                    case ENOSPC -> "out of epoll watches; raise fs.epoll.max_user_watches";
                    default -> "";
                };
        return shortage.isEmpty()
                ? new Failure(502, name + ": " + fault(command, error))
                : new Failure(503, name + ": cannot start: " + shortage);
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
        return faultInOpening(opening(program), error);
    }

    private static String faultInOpening(String opening, Errno error) {
        Matcher line = INTERPRETER.matcher(opening);
        if (line.lookingAt()) {
            return faultInInterpreter(line.group(1), error);
        } else if (opening.startsWith("\u00ef\u00bb\u00bf")) {
            return "it starts with a byte-order mark, which hides the #! line; save it as UTF-8 without one";
        } else if (opening.startsWith("\u00ff\u00fe") || opening.startsWith("\u00fe\u00ff")) {
            return "it is saved as UTF-16; save it as UTF-8 without a byte-order mark";
        } else if (opening.startsWith("\177ELF") && (error.number == ENOENT || error.number == ENOEXEC)) {
            return "it was built for another processor or C library; build it for this machine";
        } else if (error.number == ENOEXEC) {
            return "it has no #! line; make its very first line one such as #!/bin/sh";
        }
        return "cannot start (" + error.getMessage() + "); try it by hand as Gangway's user";
    }

    private static String faultInInterpreter(String interpreter, Errno error) {
        String named = "its interpreter " + Octets.text(interpreter);
        if (interpreter.indexOf('\r') >= 0) {
            return "its #! line ends in CRLF; save it with Unix line ends (dos2unix)";
        } else if (!interpreter.startsWith("/")) {
            return "its #! line gives no absolute path; write one such as #!/bin/sh";
        } else if (Files.notExists(Octets.path(interpreter))) {
            return named + " does not exist; install it, or correct the #! line";
        }
        return named + " cannot be run (" + error.getMessage() + "); correct the #! line";
    }

    private static String opening(Path program) {
        try (InputStream in = Files.newInputStream(program)) {
            return new String(in.readNBytes(OPENING), ISO_8859_1);
        } catch (IOException unreadable) {
            return "";
        }
    }
}
