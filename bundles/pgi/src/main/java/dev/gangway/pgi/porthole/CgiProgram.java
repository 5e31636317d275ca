package dev.gangway.pgi.porthole;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Script;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.settings.Mode;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A porthole in CGI mode. Each run goes to the bundle that runs CGI programs, with the PGI variables added. */
record CgiProgram(Router router, Script script, SourceLog log) implements Producer {
    @Override
    public CompletableFuture<Response> run(Run run) {
        String id = run.page().requestId();
        Script own = script.limited(script.limits().observedBy(run.ticket())).withStderr(line -> log.stderr(line, id));
        Map<String, String> more = new HashMap<>(Map.of("SCRIPT_FILENAME", Octets.of(script.file())));
        if (!script.file().equals(script.program())) {
            // php-cgi refuses to run a script unless REDIRECT_STATUS is set.
            more.put("REDIRECT_STATUS", run.environment().request().getOrDefault("REDIRECT_STATUS", "200"));
        }
        return RunAsRequest.send(run, more, request -> router.run(own, request));
    }

    @Override
    public boolean runsOnceAPage() {
        return true;
    }

    @Override
    public boolean makesDocuments() {
        return true;
    }

    @Override
    public boolean startsProcesses() {
        return true;
    }

    @Override
    public Optional<Integer> capacity() {
        return script.limits().processes();
    }

    @Override
    public String kind() {
        return Mode.CGI.key();
    }
}
