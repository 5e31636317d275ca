package dev.gangway.pgi.porthole;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Script;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.settings.Mode;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A porthole in CGI mode. The CGI runner runs it, with the PGI variables added. */
record CgiProgram(Router router, Script script) implements Producer {
    @Override
    public CompletableFuture<Response> run(Run run) {
        return RunAsRequest.send(
                run, Map.of("SCRIPT_FILENAME", Octets.of(script.program())), request -> router.run(script, request));
    }

    @Override
    public boolean runsOnceAPage() {
        return true;
    }

    @Override
    public String kind() {
        return Mode.CGI.key();
    }
}
