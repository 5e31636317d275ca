package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Limits;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.UrlPath;
import dev.gangway.api.web.UrlTemplate;
import dev.gangway.pgi.run.AsyncSemaphore;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.settings.PortholeSettings;
import dev.gangway.pgi.wire.HttpHead;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * A porthole that another bundle's {@link PortholeKind} runs. If its table has {@code workers}, that limits how many
 * runs go on at once.
 */
final class ProvidedPorthole implements Producer {
    private final PortholeDefinition.Provided source;
    private final SettingsTable table;
    private final Supplier<Limits> limits;
    private final AsyncSemaphore permits;
    private final Optional<Integer> capacity;
    private final boolean piped;

    ProvidedPorthole(PortholeDefinition.Provided source, PortholeSettings settings, Supplier<Limits> limits) {
        this.source = source;
        this.table = settings.table();
        this.limits = limits;
        this.piped = !settings.pipes().isEmpty();
        this.capacity = table.has("workers") ? Optional.of(settings.workers()) : Optional.empty();
        this.permits = new AsyncSemaphore(capacity.orElse(Integer.MAX_VALUE));
    }

    @Override
    public CompletableFuture<Response> run(Run run) {
        return permits.take(run, limits.get().queue(), run.ticket())
                .thenCompose(permitted -> {
                    run.over().thenRun(permits::leave);
                    return source.provider().take(run.loop());
                })
                .thenCompose(kind -> RunAsRequest.send(run, httpVariables(run), request -> kind.run(table, request)));
    }

    private Map<String, String> httpVariables(Run run) {
        Map<String, String> variables = new HashMap<>();
        source.url().ifPresent(template -> {
            String target = run.environment().target(template);
            RequestTarget asked = RequestTarget.parse(target);
            variables.put("REQUEST_URI", target);
            variables.put("SCRIPT_NAME", "");
            variables.put("PATH_INFO", UrlPath.resolve(Percent.decode(asked.path())));
            variables.put("QUERY_STRING", asked.query());
            // ESI is not offered for a porthole that has pipes, because the tags would reach the pipe and then the page
            // as plain text.
            variables.put("HTTP_SURROGATE_CAPABILITY", piped ? "gangway=\"Surrogate/1.0\"" : HttpHead.CAPABILITY);
        });
        return variables;
    }

    @Override
    public Optional<UrlTemplate> url() {
        return source.url();
    }

    @Override
    public boolean mayInclude() {
        return source.url().isEmpty();
    }

    @Override
    public boolean makesDocuments() {
        return source.url().isPresent();
    }

    @Override
    public Optional<Integer> capacity() {
        return capacity;
    }

    @Override
    public String kind() {
        return source.kind();
    }
}
