package dev.gangway.gopher.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.Script;
import dev.gangway.gopher.hole.MenuBuilder;
import dev.gangway.gopher.hole.Target;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.settings.Compatibility;
import dev.gangway.gopher.settings.GopherSettings;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Runs the hole's programs, through the CGI runner. */
final class HoleProgramRunner {
    private static final Logger LOG = LoggerFactory.getLogger(HoleProgramRunner.class);

    private final SiteServices services;

    HoleProgramRunner(SiteServices services) {
        this.services = services;
    }

    /** Runs a program that a selector names. If its name says that it prints a map, the map is followed. */
    CompletableFuture<Content> run(GopherRequest request, Target.Program program) {
        return run(request, program, ProgramCommand.of(request, program)).thenCompose(content -> {
            if (program.syntax().isEmpty() || !(content instanceof Content.Document map)) {
                return completedFuture(content);
            }
            return ResponseConverter.collect(request, map.body())
                    .thenCompose(lines -> services.inHole(request, hole -> hole.buildMenu(program, lines)))
                    .thenCompose(builder -> complete(request, builder));
        });
    }

    /** Takes a menu to its end, running what it includes in turn. One that fails costs only its own lines. */
    CompletableFuture<Content> complete(GopherRequest request, MenuBuilder builder) {
        GopherRequest withoutData = request.with(request.search(), Optional.empty());
        return request.loop()
                .repeat(() -> services.offLoop(request, builder::advance)
                        .thenCompose(next -> next.isEmpty() || request.ended().isDone()
                                ? completedFuture(false)
                                : include(withoutData, next.get(), builder)))
                .thenApply(done -> builder.menu());
    }

    private CompletableFuture<Boolean> include(GopherRequest request, MenuBuilder.Run next, MenuBuilder builder) {
        request.memory().charge(builder.takeNewlyHeld());
        Target.Program program = next.program();
        ProgramCommand command = next.command()
                .map(line -> ProgramCommand.ofShell(program.folder(), line))
                .orElseGet(() -> ProgramCommand.of(request, program));
        return run(request, program, command)
                .thenCompose(content -> ResponseConverter.collect(
                        request, content instanceof Content.Document map ? map.body() : Bytes.empty()))
                .thenCompose(lines -> services.offLoop(request, () -> builder.readOutput(program, lines)))
                .handle((read, failure) -> {
                    if (failure != null && !request.ended().isDone()) {
                        RequestId.log(LOG, Level.ERROR, request.id()).log(
                                "{}: left out of its menu: {}",
                                program.file(),
                                Futures.cause(failure).getMessage());
                    }
                    return true;
                });
    }

    private CompletableFuture<Content> run(GopherRequest request, Target.Program program, ProgramCommand command) {
        GopherSettings settings = GopherSettings.of(request.settings());
        String name = services.site().display(program.file().file());

        Script script = new Script(
                name,
                command.program(),
                command.arguments(),
                Map.of(),
                settings.programTimeout(),
                settings.like() == Compatibility.NONE ? Script.Output.SNIFFED : Script.Output.RAW,
                line -> RequestId.log(LOG, Level.WARN, request.id()).log("{}: {}", name, line));
        Request cgiRequest = new GopherVariables(request, services.site().software()).forProgram(program);
        return Futures.attempt(() -> request.loop()
                        .resume(services.router()
                                .run(
                                        script.limited(ProgramConfinement.of(services.site(), settings, program)),
                                        cgiRequest)))
                .thenApply(response -> ResponseConverter.content(response, request));
    }
}
