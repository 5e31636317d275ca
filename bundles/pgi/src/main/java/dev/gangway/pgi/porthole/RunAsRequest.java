package dev.gangway.pgi.porthole;

import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.Run;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Turns a porthole's run into a {@link Request}, for the producers that pass their runs to a {@link Handler}. */
final class RunAsRequest {
    private RunAsRequest() {}

    /**
     * Sends the run to {@code handler}, with {@code more} added to its variables. The response arrives on the run's
     * event loop, with its header names folded as PGI's keys are.
     */
    static CompletableFuture<Response> send(Run run, Map<String, String> more, Handler handler) {
        Map<String, String> variables = run.environment().variables(run.body().length());
        if ("GET".equals(variables.get("REQUEST_METHOD"))) {
            variables.remove("CONTENT_LENGTH", "0");
        }
        variables.putAll(more);
        String path = variables.getOrDefault("SCRIPT_NAME", "") + variables.getOrDefault("PATH_INFO", "");
        Request request = run.page().requestFor(run, path.isEmpty() ? "/" : path, variables, run.body());
        return run.loop()
                .resume(handler.handle(request))
                .thenApply(response -> response.withHeaders(OutputHead.folded(response.headers())));
    }
}
