package dev.gangway.launcher.warm;

import dev.gangway.api.process.Command;
import dev.gangway.api.process.QueueObserver;
import dev.gangway.launcher.pipes.ChildStarter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What came of one attempt to warm a program. It holds while its files are unchanged.
 *
 * @param server empty if the program has to run cold
 * @param obstacle why it is cold or only partly warm, as "cause; remedy"
 * @param shared the server's environment
 * @param made a nanoTime
 */
record Warming(
        Optional<ForkServer> server,
        Optional<String> obstacle,
        LoadedFiles files,
        Map<String, String> shared,
        long made) {
    /** For the trial and the loading together. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** All of a request's command that its interpreter may keep. */
    static Command sharedPart(Command request, VaryingVariables varying) {
        return new Command(
                        request.program(),
                        List.of(),
                        varying.sharedIn(request.environment()),
                        request.folder(),
                        line -> {})
                .limited(request.script(), request.limits().observedBy(QueueObserver.NONE));
    }

    static Warming refused(NotWarmable reason, LoadedFiles files) {
        return new Warming(
                Optional.empty(), Optional.ofNullable(reason.getMessage()), files, Map.of(), System.nanoTime());
    }

    /** Blocks. {@code script} is a {@link #sharedPart}. */
    static Warming attempt(ChildStarter starter, Command script, VaryingVariables varying) {
        LoadedFiles files = new LoadedFiles();
        try {
            return load(starter, script, varying, files);
        } catch (NotWarmable reason) {
            return refused(reason, files);
        } catch (IOException | RuntimeException e) {
            String cause = "its interpreter cannot be made ready ("
                    + TrialRules.printable(String.valueOf(e.getMessage())) + ")";
            return refused(new NotWarmable(cause, "if that lasts, set warm = false for it"), files);
        }
    }

    private static Warming load(ChildStarter starter, Command script, VaryingVariables varying, LoadedFiles files)
            throws IOException, NotWarmable {
        if (script.limits().sandbox().filter(box -> !box.exact().isEmpty()).isPresent()) {
            throw new NotWarmable("it is a user's program", "set gopher.warm = false");
        }
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        files.add(script.folder());
        files.add(Path.of("/etc/localtime"));
        ScriptInterpreter interpreter = ScriptInterpreter.of(script, files);
        ForkServer server = new ForkServer(starter.unbrokered(), interpreter, script);
        try {
            server.awaitReady(deadline);
            LoadTrial.Result trial = LoadTrial.run(server, script, varying, files, deadline);
            if (script.limits().sandbox().isPresent()) {
                // The forks that answer requests need the sandbox's listener, where the trial needed its own.
                ForkServer tried = server;
                server = new ForkServer(starter, interpreter, script);
                tried.kill();
                server.awaitReady(deadline);
            }
            // What is loaded now is not watched, so it must be what was tried.
            if (!files.areUnchanged()) {
                throw new NotWarmable("its files changed as it was loaded", "it is tried again at its next request");
            }
            server.load(trial.point(), deadline);
            return new Warming(Optional.of(server), trial.obstacle(), files, script.environment(), System.nanoTime());
        } catch (IOException | NotWarmable | RuntimeException e) {
            server.kill();
            throw e;
        }
    }

    void close() {
        server.ifPresent(ForkServer::close);
    }
}
