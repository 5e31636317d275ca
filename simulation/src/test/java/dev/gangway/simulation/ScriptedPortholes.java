package dev.gangway.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.site.SettingsReader;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Script;
import dev.gangway.internal.web.CgiRunner;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Runs the portholes that tests script. As a kind of porthole it runs those with {@code scripted = true}, which may include others. As
 * the CGI runner it runs those in CGI mode, without looking at their files.
 */
final class ScriptedPortholes implements PortholeKind, SettingsReader, CgiRunner {
    private final Map<String, Source<PortholeCall>> sources = new HashMap<>();
    private final Scheduler scheduler;

    ScriptedPortholes(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    Source<PortholeCall> source(String key) {
        return sources.computeIfAbsent(key, same -> new Source<>());
    }

    @Override
    public void read(SettingsTable site) {
        site.namedTables("porthole", table -> table.get(key(), ValueType.FLAG));
    }

    @Override
    public String key() {
        return "scripted";
    }

    @Override
    public String describe(SettingsTable porthole) {
        return "a script of the test";
    }

    @Override
    public CompletableFuture<Response> run(SettingsTable porthole, Request request) {
        return run(request);
    }

    @Override
    public CompletableFuture<Response> run(Script script, Request request) {
        return run(request);
    }

    @Override
    public CompletableFuture<Response> serveNamed(Request request, String name) {
        throw new UnsupportedOperationException("The simulation runs no program that a front end names.");
    }

    private CompletableFuture<Response> run(Request request) {
        return Bodies.collect(request.loop(), request.memory(), request.body(), Integer.MAX_VALUE, AssertionError::new)
                .thenCompose(body -> {
                    PortholeCall call = new PortholeCall(scheduler, request, new String(body, UTF_8));
                    source(call.argument("pgi-key")).receive(call);
                    return call.response();
                });
    }
}
