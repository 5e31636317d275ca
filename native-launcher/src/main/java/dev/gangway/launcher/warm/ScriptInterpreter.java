package dev.gangway.launcher.warm;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The Python or Perl that a script would be run by.
 *
 * @param program what the kernel would start, which may be {@code env}
 * @param arguments those that come before the script's name
 */
record ScriptInterpreter(Language language, Path program, List<String> arguments) {
    private static final Pattern FIRST_LINE = Pattern.compile("#![ \t]*(/[^ \t\n\0]*)[ \t]*([^\n\0]*?)[ \t]*\n");
    private static final String SET_COLD = "set warm = false for it";

    /** How each is made to run its fork server, whose sources it finds in variables. */
    @SuppressWarnings("ImmutableEnumChecker") // Its collections are unmodifiable.
    enum Language {
        PYTHON(
                "python(3[.0-9]*)?",
                "-[bBEIOsSu]+",
                Map.of("GANGWAY_WARM", "fork_server.py", "GANGWAY_TRIAL", "trial.py", "GANGWAY_ENDING", "ending.py"),
                "-c",
                "exec(compile(__import__('os').environ.pop('GANGWAY_WARM'), '<warm>', 'exec'), {})"),
        /** Not by eval, which would shift the numbers in the script's own "(eval 1)". The match untaints. */
        PERL(
                "perl(5[.0-9]*)?",
                "-[wXtT]+",
                Map.of("GANGWAY_WARM", "fork_server.pl"),
                "-M-999;BEGIN{local@INC=sub{\\(delete($ENV{GANGWAY_WARM})=~/(.*)/s)[0]};require Gangway::ForkServer}"
                        + "BEGIN{Gangway::ForkServer::start()}");

        private final String names;
        private final String flags;
        private final Map<String, String> sources;
        private final List<String> loader;

        Language(String names, String flags, Map<String, String> sources, String... loader) {
            this.names = names;
            this.flags = flags;
            this.sources = sources;
            this.loader = List.of(loader);
        }
    }

    /** Blocks, and adds what it has looked at to {@code files}. */
    static ScriptInterpreter of(Command command, LoadedFiles files) throws NotWarmable, IOException {
        files.add(command.script());
        Path program = command.program();
        String argument = "";
        if (program.equals(command.script())) {
            Matcher line = FIRST_LINE.matcher(opening(program));
            if (!line.lookingAt() || !Files.isExecutable(program)) {
                throw new NotWarmable("it is not an executable Python 3 or Perl script", SET_COLD);
            }
            program = Octets.path(line.group(1));
            argument = line.group(2);
        }
        boolean searched = program.endsWith("env") && argument.matches("[\\w.]+");
        Path binary = searched ? search(argument, command, files) : program;
        files.add(binary);
        String name = String.valueOf(binary.getFileName());
        Language language = Stream.of(Language.values())
                .filter(each -> name.matches(each.names))
                .findFirst()
                .orElseThrow(() -> new NotWarmable("it is run by " + name + ", not by Python 3 or Perl", SET_COLD));
        if (!opening(binary).startsWith("\177ELF")) {
            throw new NotWarmable(binary + " is a wrapper", "name the interpreter itself");
        } else if (!searched && !argument.isEmpty() && !argument.matches(language.flags)) {
            throw new NotWarmable("its #! line has " + Octets.text(argument), "remove that, or " + SET_COLD);
        }
        return new ScriptInterpreter(language, program, argument.isEmpty() ? List.of() : List.of(argument));
    }

    private static Path search(String name, Command command, LoadedFiles files) throws NotWarmable {
        for (String folder :
                command.environment().getOrDefault("PATH", "/bin:/usr/bin").split(":", -1)) {
            Path file = Octets.path(
                    (folder.startsWith("/") ? "" : Octets.of(command.folder()) + "/") + folder + "/" + name);
            files.add(file);
            if (Files.isRegularFile(file) && Files.isExecutable(file)) {
                return file;
            }
        }
        throw new NotWarmable(name + " is not on its PATH", "install it, or correct the #! line");
    }

    private static String opening(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(255), ISO_8859_1);
        }
    }

    /** What starts the fork server for {@code script}. It has no cpu limit, as it spends a little on every request. */
    Command server(Command script, String numbers) throws IOException {
        List<String> words = new ArrayList<>(arguments);
        words.addAll(language.loader);
        words.add(Octets.of(script.script()));
        Map<String, String> environment = new HashMap<>(script.environment());
        for (Map.Entry<String, String> part : language.sources.entrySet()) {
            try (InputStream source = Objects.requireNonNull(getClass().getResourceAsStream(part.getValue()))) {
                environment.put(part.getKey(), new String(source.readAllBytes(), ISO_8859_1));
            }
        }
        environment.put("GANGWAY_NUMBERS", numbers);
        return new Command(program, words, environment, script.folder(), script.stderr())
                .limited(script.script(), script.limits().withoutCpu());
    }
}
