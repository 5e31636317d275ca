package dev.gangway.cgi;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.Script;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * A program and all that it is started with.
 *
 * @param file the program itself, which is not what is started if it has an interpreter
 * @param environment all of it: the script's {@code env} has been applied
 * @param finishes whether it runs on when nobody wants its response any more
 */
record Invocation(Script script, Path file, Path folder, Environment environment, boolean finishes)
        implements Resolution {
    private static final Logger LOG = LoggerFactory.getLogger(Invocation.class);

    /** A program that was found for a web request. What it writes to stderr goes to the listener, or is logged under {@code name}. */
    static Invocation of(
            Request request,
            String name,
            Program program,
            List<String> words,
            CgiSettings settings,
            Environment environment) {
        Script script = new Script(
                name,
                program.executable(),
                program.arguments(words),
                Map.of(),
                settings.timeout(),
                Script.Output.HEADED,
                stderr(request, name),
                program.limits(settings.limits()));
        return new Invocation(
                script,
                program.file(),
                folder(program.file(), environment.variables().getOrDefault("FCGI_CHDIR", "")),
                environment,
                settings.onDisconnect().finishes(request));
    }

    /** A program that the caller has chosen. */
    static Invocation of(Script script, Request request) {
        return new Invocation(
                script, script.file(), folder(script.file(), ""), new Metavariables(request).with(script.env()), false);
    }

    private static Consumer<String> stderr(Request request, String name) {
        // A background job keeps this, and so must not keep the request.
        String id = request.id();
        Consumer<String> log = line -> RequestId.log(LOG, Level.WARN, id).log("{}: {}", name, line);
        Consumer<String> listener = request.stderr().orElse(null);
        return listener == null
                ? log
                : line -> request.loop().execute(() -> (request.ended().isDone() ? log : listener).accept(line));
    }

    /** The program's own folder, unless fcgiwrap's FCGI_CHDIR names another, or is a minus for the daemon's. */
    private static Path folder(Path file, String chdir) {
        if (chdir.isEmpty()) {
            return requireNonNullElse(file.getParent(), file);
        }
        Path here = Path.of("").toAbsolutePath();
        return chdir.equals("-") ? here : Octets.path(chdir.startsWith("/") ? chdir : Octets.of(here) + "/" + chdir);
    }

    /** Whether the program writes an HTTP status line of its own (RFC 3875, 5). */
    boolean isNph() {
        return String.valueOf(file.getFileName()).startsWith("nph-");
    }
}
