package dev.gangway.pgi.porthole;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A porthole that another bundle's {@link PortholeKind} runs. */
record ProvidedPorthole(PortholeDefinition.Provided source, SettingsTable table) implements Producer {
    @Override
    public CompletableFuture<Response> run(Run run) {
        return source.provider()
                .take(run.loop())
                .thenCompose(kind -> RunAsRequest.send(run, Map.of(), request -> kind.run(table, request)));
    }

    @Override
    public String kind() {
        return source.kind();
    }
}
