package dev.gangway.gopher.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Script;
import dev.gangway.gopher.hole.MapInclude;
import dev.gangway.gopher.hole.MenuBuilder;
import dev.gangway.gopher.hole.Node;
import dev.gangway.gopher.hole.NodeRole;
import dev.gangway.gopher.hole.Target;
import dev.gangway.gopher.maps.MapSyntax;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.GopherSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the hole's programs, through the CGI runner. */
final class HoleProgramRunner {
    private static final Logger LOG = LoggerFactory.getLogger(HoleProgramRunner.class);
    private static final Path SHELL = Path.of("/bin/sh");

    private final SiteServices services;

    HoleProgramRunner(SiteServices services) {
        this.services = services;
    }

    /** Runs a program that a selector names. If its name says that it prints a map, the map is followed. */
    CompletableFuture<Content> run(GopherRequest request, Target.Program program) {
        Node file = program.file();
        return run(request, program, file.file(), arguments(request, file)).thenCompose(content -> {
            if (NodeRole.syntax(file).isEmpty() || !(content instanceof Content.Document map)) {
                return completedFuture(content);
            }
            return ResponseConverter.collect(request, map.body())
                    .thenCompose(lines -> services.inHole(request, hole -> hole.buildMenu(file, lines)))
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

    private CompletableFuture<Boolean> include(GopherRequest request, MapInclude inclusion, MenuBuilder builder) {
        request.memory().charge(builder.takeNewlyHeld());
        CompletableFuture<Content> output;
        Node node;
        if (inclusion instanceof MapInclude.Shell shell) {
            node = shell.folder();
            List<String> arguments = List.of("-c", "cd \"$0\" || exit; " + shell.command(), Octets.of(node.file()));
            output = run(request, new Target.Program(node, "", false), SHELL, arguments);
        } else {
            node = ((MapInclude.Program) inclusion).program();
            output = run(request, new Target.Program(node, "", false), node.file(), arguments(request, node));
        }
        MapSyntax syntax = NodeRole.syntax(node).orElse(MapSyntax.GOPHERMAP);
        return output.thenCompose(content -> ResponseConverter.collect(
                        request, content instanceof Content.Document map ? map.body() : Bytes.empty()))
                .thenCompose(lines -> services.offLoop(request, () -> builder.read(syntax, lines)))
                .handle((read, failure) -> {
                    if (failure != null && !request.ended().isDone()) {
                        LOG.error(
                                "{}: left out of its menu: {}",
                                node,
                                Futures.cause(failure).getMessage());
                    }
                    return true;
                });
    }

    /** geomyidae's programs take these; those of Gophernicus take none. */
    private static List<String> arguments(GopherRequest request, Node program) {
        return program.name().endsWith(".cgi") || program.name().endsWith(".dcgi")
                ? List.of(
                        request.search(),
                        Selectors.query(request.selector()),
                        request.host(),
                        Integer.toString(request.port()))
                : List.of();
    }

    private CompletableFuture<Content> run(
            GopherRequest request, Target.Program program, Path file, List<String> arguments) {
        String name = services.site().display(program.file().file());
        Script script = new Script(
                name,
                file,
                arguments,
                Map.of(),
                GopherSettings.of(request.settings()).programTimeout(),
                Script.Output.SNIFFED,
                line -> LOG.warn("{}: {}", name, line));
        Request cgiRequest = new GopherVariables(request, services.site().software()).forProgram(program);
        return request.loop()
                .resume(services.router().run(script, cgiRequest))
                .thenApply(response -> ResponseConverter.content(response, request));
    }
}
