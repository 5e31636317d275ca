package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Limits;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.AsyncSemaphore;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.settings.PortholeSettings;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A porthole that another bundle's {@link PortholeKind} runs: as often at once as its {@code workers} says, if it has that key. */
final class ProvidedPorthole implements Producer {
    private final PortholeDefinition.Provided source;
    private final SettingsTable table;
    private final Supplier<Limits> limits;
    private final AsyncSemaphore permits;

    ProvidedPorthole(PortholeDefinition.Provided source, PortholeSettings settings, Supplier<Limits> limits) {
        this.source = source;
        this.table = settings.table();
        this.limits = limits;
        this.permits = new AsyncSemaphore(table.has("workers") ? settings.workers() : Integer.MAX_VALUE);
    }

    @Override
    public CompletableFuture<Response> run(Run run) {
        return permits.take(run, limits.get().queue(), run.ticket())
                .thenCompose(permitted -> {
                    run.over().thenRun(permits::leave);
                    return source.provider().take(run.loop());
                })
                .thenCompose(kind -> RunAsRequest.send(run, Map.of(), request -> kind.run(table, request)));
    }

    @Override
    public String kind() {
        return source.kind();
    }
}
