package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Mode;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Script;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A porthole in CGI mode. The CGI runner runs it, with the PGI variables added. */
record CgiProgram(Router router, Script script) implements Producer {
    @Override
    public CompletableFuture<Response> run(Run run) {
        Map<String, String> variables = run.environment().variables(run.body().length());
        if ("GET".equals(variables.get("REQUEST_METHOD"))) {
            variables.remove("CONTENT_LENGTH", "0");
        }
        variables.put("SCRIPT_FILENAME", Octets.of(script.program()));
        String path = variables.getOrDefault("SCRIPT_NAME", "") + variables.getOrDefault("PATH_INFO", "");
        Request request = new Request(path.isEmpty() ? "/" : path, variables, run.body(), run.loop(), run.over());
        return run.loop()
                .resume(router.run(script, request))
                .thenApply(response -> response.withHeaders(folded(response.headers())));
    }

    private static Headers folded(Headers headers) {
        return new Headers(headers.list().stream()
                .map(header -> new Header(Key.fold(header.name()), header.value()))
                .toList());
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
