package dev.gangway.api.process;

import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A process to start.
 *
 * @param program an absolute path; no search is made
 * @param arguments {@link Octets}, without the program's own name
 * @param environment octets: all that the process is given
 * @param folder its working folder
 * @param stderr takes what it writes there, as text, a line at a time, on the launcher's thread. Long lines are cut,
 *     and a flood is thinned out with a line that says how much was dropped.
 * @param script the file that is really run: {@code program}, unless that is its interpreter
 * @param repeated second values for some names of the environment, which follow it as fcgiwrap's do
 */
public record Command(
        Path program,
        List<String> arguments,
        Map<String, String> environment,
        Path folder,
        Consumer<String> stderr,
        Path script,
        ProgramLimits limits,
        Map<String, String> repeated) {

    /** The PATH of a child whose settings give none. The daemon's own environment is never passed on. */
    public static final String DEFAULT_PATH = "/usr/local/bin:/usr/bin:/bin";

    /** One with no interpreter and no limits. */
    public Command(
            Path program,
            List<String> arguments,
            Map<String, String> environment,
            Path folder,
            Consumer<String> stderr) {
        this(program, arguments, environment, folder, stderr, program, ProgramLimits.NONE, Map.of());
    }

    /** The same, as a run of {@code file} within {@code bounds}. */
    public Command limited(Path file, ProgramLimits bounds) {
        return new Command(program, arguments, environment, folder, stderr, file, bounds, repeated);
    }

    public Command repeating(Map<String, String> secondValues) {
        return new Command(program, arguments, environment, folder, stderr, script, limits, secondValues);
    }

    public Command withStderr(Consumer<String> lines) {
        return new Command(program, arguments, environment, folder, lines, script, limits, repeated);
    }
}
