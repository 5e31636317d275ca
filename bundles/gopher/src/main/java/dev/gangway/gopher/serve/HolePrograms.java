package dev.gangway.gopher.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Script;
import dev.gangway.gopher.hole.Inclusion;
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
final class HolePrograms {
    private static final Logger LOG = LoggerFactory.getLogger(HolePrograms.class);
    private static final Path SHELL = Path.of("/bin/sh");

    private final Services services;

    HolePrograms(Services services) {
        this.services = services;
    }

    /** Runs a program that a selector names. If its name says that it prints a map, the map is followed. */
    CompletableFuture<Content> run(GopherRequest inquiry, Target.Program program) {
        Node file = program.file();
        return run(inquiry, program, file.file(), arguments(inquiry, file)).thenCompose(content -> {
            if (NodeRole.syntax(file).isEmpty() || !(content instanceof Content.Document map)) {
                return completedFuture(content);
            }
            return ResponseConverter.collect(inquiry, map.body())
                    .thenCompose(lines -> services.inHole(inquiry, hole -> hole.compose(file, lines)))
                    .thenCompose(composition -> complete(inquiry, composition));
        });
    }

    /** Takes a composition to its end, running what it includes in turn. One that fails costs only its own lines. */
    CompletableFuture<Content> complete(GopherRequest inquiry, MenuBuilder composition) {
        GopherRequest withoutData = inquiry.with(inquiry.search(), Optional.empty());
        return inquiry.loop()
                .repeat(() -> services.offLoop(inquiry, composition::advance)
                        .thenCompose(next -> next.isEmpty() || inquiry.ended().isDone()
                                ? completedFuture(false)
                                : include(withoutData, next.get(), composition)))
                .thenApply(done -> composition.menu());
    }

    private CompletableFuture<Boolean> include(GopherRequest inquiry, Inclusion inclusion, MenuBuilder composition) {
        CompletableFuture<Content> output;
        Node node;
        if (inclusion instanceof Inclusion.Shell shell) {
            node = shell.folder();
            List<String> arguments = List.of("-c", "cd \"$0\" || exit; " + shell.command(), Octets.of(node.file()));
            output = run(inquiry, new Target.Program(node, "", false), SHELL, arguments);
        } else {
            node = ((Inclusion.Program) inclusion).program();
            output = run(inquiry, new Target.Program(node, "", false), node.file(), arguments(inquiry, node));
        }
        MapSyntax syntax = NodeRole.syntax(node).orElse(MapSyntax.GOPHERMAP);
        return output.thenCompose(content -> ResponseConverter.collect(
                        inquiry, content instanceof Content.Document map ? map.body() : Bytes.empty()))
                .thenCompose(lines -> services.offLoop(inquiry, () -> composition.read(syntax, lines)))
                .handle((read, failure) -> {
                    if (failure != null && !inquiry.ended().isDone()) {
                        LOG.error(
                                "{}: left out of its menu: {}",
                                node,
                                Futures.cause(failure).getMessage());
                    }
                    return true;
                });
    }

    /** geomyidae's programs take these; those of Gophernicus take none. */
    private static List<String> arguments(GopherRequest inquiry, Node program) {
        return program.name().endsWith(".cgi") || program.name().endsWith(".dcgi")
                ? List.of(
                        inquiry.search(),
                        Selectors.query(inquiry.selector()),
                        inquiry.host(),
                        Integer.toString(inquiry.port()))
                : List.of();
    }

    private CompletableFuture<Content> run(
            GopherRequest inquiry, Target.Program program, Path file, List<String> arguments) {
        String name = services.site().display(program.file().file());
        Script script = new Script(
                name,
                file,
                arguments,
                Map.of(),
                GopherSettings.of(inquiry.settings()).programTimeout(),
                Script.Output.SNIFFED,
                line -> LOG.warn("{}: {}", name, line));
        Request request = new GopherVariables(inquiry, services.site().software()).forProgram(program);
        return inquiry.loop()
                .resume(services.router().run(script, request))
                .thenApply(response -> ResponseConverter.content(response, inquiry));
    }
}
