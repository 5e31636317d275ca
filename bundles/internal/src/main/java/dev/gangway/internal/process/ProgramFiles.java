package dev.gangway.internal.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What can be told of a program without running it. */
public final class ProgramFiles {
    /** As much as the kernel reads of a file to choose how to run it. */
    private static final int OPENING = 256;

    private static final Pattern INTERPRETER = Pattern.compile("#![ \t]*([^ \t\n\0]*)");

    private ProgramFiles() {}

    /** What in an executable file's first line keeps it from starting, as "cause; remedy". It blocks. */
    public static Optional<String> obstacle(Path program) {
        String opening;
        try {
            opening = opening(program);
        } catch (IOException mayStillBeRun) {
            return Optional.empty();
        }
        Matcher line = INTERPRETER.matcher(opening);
        if (line.lookingAt()) {
            return inInterpreter(line.group(1));
        } else if (opening.startsWith("\u00ef\u00bb\u00bf")) {
            return Optional.of(
                    "it starts with a byte-order mark, which hides the #! line; save it as UTF-8 without one");
        } else if (opening.startsWith("\u00ff\u00fe") || opening.startsWith("\u00fe\u00ff")) {
            return Optional.of("it is saved as UTF-16; save it as UTF-8 without a byte-order mark");
        }
        return opening.startsWith("\177ELF")
                ? Optional.empty()
                : Optional.of("it has no #! line; make its very first line one such as #!/bin/sh");
    }

    /** The real path of the interpreter that a file's #! line names, if there is one. It blocks. */
    public static Optional<Path> interpreter(Path program) {
        try {
            Matcher line = INTERPRETER.matcher(opening(program));
            return line.lookingAt() && line.group(1).startsWith("/")
                    ? Optional.of(Octets.path(line.group(1)).toRealPath())
                    : Optional.empty();
        } catch (IOException missing) {
            return Optional.empty();
        }
    }

    private static String opening(Path program) throws IOException {
        try (InputStream in = Files.newInputStream(program)) {
            return new String(in.readNBytes(OPENING), ISO_8859_1);
        }
    }

    /** Whether a file with no run bit was meant to have one. It blocks. */
    public static boolean looksLikeOne(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return file.toString().endsWith(".cgi") || Arrays.equals(in.readNBytes(2), Octets.bytes("#!"));
        } catch (IOException unreadable) {
            return false;
        }
    }

    private static Optional<String> inInterpreter(String interpreter) {
        if (interpreter.indexOf('\r') >= 0) {
            return Optional.of("its #! line ends in CRLF; save it with Unix line ends (dos2unix)");
        } else if (!interpreter.startsWith("/")) {
            return Optional.of("its #! line gives no absolute path; write one such as #!/bin/sh");
        }
        Path path = Octets.path(interpreter);
        String named = "its interpreter " + Octets.text(interpreter);
        if (Files.notExists(path)) {
            return Optional.of(named + " does not exist; install it, or correct the #! line");
        }
        return Files.isRegularFile(path) && Files.isExecutable(path)
                ? Optional.empty()
                : Optional.of(named + " cannot be run; correct the #! line");
    }
}
