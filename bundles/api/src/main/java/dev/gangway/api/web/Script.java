package dev.gangway.api.web;

import dev.gangway.api.process.Command;
import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A CGI program and how to run it. It runs in its own folder.
 *
 * @param name what the log calls it
 * @param arguments octets
 * @param env octets, set beside the request's variables and winning over them
 * @param timeout the longest silence
 * @param stderr takes what it writes there, a line at a time, on any thread
 * @param file what is really run: {@code program}, unless that is its interpreter
 */
public record Script(
        String name,
        Path program,
        List<String> arguments,
        Map<String, String> env,
        Duration timeout,
        Output output,
        Consumer<String> stderr,
        ProgramLimits limits,
        Path file) {
    /** The default of {@code cgi.timeout}. */
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(60);

    /** One with no interpreter. */
    public Script(
            String name,
            Path program,
            List<String> arguments,
            Map<String, String> env,
            Duration timeout,
            Output output,
            Consumer<String> stderr,
            ProgramLimits limits) {
        this(name, program, arguments, env, timeout, output, stderr, limits, program);
    }

    /** One with no limits. */
    public Script(
            String name,
            Path program,
            List<String> arguments,
            Map<String, String> env,
            Duration timeout,
            Output output,
            Consumer<String> stderr) {
        this(name, program, arguments, env, timeout, output, stderr, ProgramLimits.NONE);
    }

    public Script limited(ProgramLimits bounds) {
        return new Script(name, program, arguments, env, timeout, output, stderr, bounds, file);
    }

    /** The same, with its program given to {@code interpreter} as the first argument. */
    public Script through(Path interpreter) {
        List<String> all =
                Stream.concat(Stream.of(Octets.of(program)), arguments.stream()).toList();
        return new Script(name, interpreter, all, env, timeout, output, stderr, limits, program);
    }

    public Script withStderr(Consumer<String> lines) {
        return new Script(name, program, arguments, env, timeout, output, lines, limits, file);
    }

    /** What a run of it is, apart from any request. */
    public Command withoutRequest() {
        Map<String, String> variables = new HashMap<>(env);
        variables.putIfAbsent("PATH", Command.DEFAULT_PATH);
        return new Command(program, arguments, variables, file.resolveSibling(""), stderr).limited(file, limits);
    }

    /** What the program's output is taken to be. */
    public enum Output {
        /** A header block, then the body. */
        HEADED,
        /** The same, and an exit status other than 0 fails the body: for output that counts only when it is whole. A program that has stated an error status may exit with any code. */
        CHECKED,
        /** The body alone, unless it opens with a header block that has Content-Type, Status or Location. */
        SNIFFED,
        /** The body alone, whatever it opens with. */
        RAW
    }
}
