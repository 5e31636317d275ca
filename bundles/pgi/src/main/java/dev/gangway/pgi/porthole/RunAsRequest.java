package dev.gangway.pgi.porthole;

import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.Run;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Gives a run to something that answers requests. */
final class RunAsRequest {
    private RunAsRequest() {}

    /** The response of {@code handler}, on the run's loop and with folded names. It is given {@code more} variables too. */
    static CompletableFuture<Response> send(Run run, Map<String, String> more, Handler handler) {
        Map<String, String> variables = run.environment().variables(run.body().length());
        if ("GET".equals(variables.get("REQUEST_METHOD"))) {
            variables.remove("CONTENT_LENGTH", "0");
        }
        variables.putAll(more);
        String path = variables.getOrDefault("SCRIPT_NAME", "") + variables.getOrDefault("PATH_INFO", "");
        Request request = new Request(
                path.isEmpty() ? "/" : path,
                variables,
                run.body(),
                run.loop(),
                run.over(),
                run.memory(),
                Optional.empty());
        return run.loop()
                .resume(handler.handle(request))
                .thenApply(response -> response.withHeaders(OutputHead.folded(response.headers())));
    }
}
