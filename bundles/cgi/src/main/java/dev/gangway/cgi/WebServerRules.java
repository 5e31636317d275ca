package dev.gangway.cgi;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.FileServer;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Router;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Chooses a request's program and its metavariables, as a web server does. It blocks. */
final class WebServerRules {
    private final Site site;
    private final Router router;
    private final FileServer fileServer;

    WebServerRules(Site site, Router router, FileServer fileServer) {
        this.site = site;
        this.router = router;
        this.fileServer = fileServer;
    }

    Resolution routed(Request request, Route route, CgiRoute keys) {
        CgiSettings cgi = keys.programs();
        ProgramFinder finder = new ProgramFinder(keys.folder().roots(), cgi.interpreters(), true, site::display);
        String rest = route.path().rest(request.path());
        ProgramFinder.Found found = finder.under(keys.target(), rest);
        keys.folder().checkAllowed(found.file(), site::display);
        String index = "";
        if (found.isFolder() && !cgi.index().isEmpty()) {
            if (!request.path().endsWith("/")) {
                return new Resolution.Ready(FileServer.redirectToFolder(request));
            }
            index = ProgramFinder.index(found.file(), cgi.index()).orElse("");
            found = finder.under(keys.target(), rest + index);
            keys.folder().checkAllowed(found.file(), site::display);
        }
        boolean isRoutesProgram = !found.isFolder() && found.file().equals(keys.target());
        if (cgi.files().isPresent() && !isRoutesProgram && !finder.isProgram(found)) {
            FileServer.Tree files = keys.folder()
                    .staticFiles(cgi.files().get(), cgi.interpreters().keySet(), site::display);
            return new Resolution.Ready(fileServer.serve(request, files, rest + index));
        }
        return routedProgram(request, route, keys, finder.program(found), request.path() + index);
    }

    /** Under a route, Gangway's own reading of the path replaces the front end's. */
    private Invocation routedProgram(Request request, Route route, CgiRoute keys, Program program, String path) {
        Metavariables variables = new Metavariables(request)
                .standardise(site.software())
                .split(path, program.pathInfo())
                .translate();
        if (!program.pathInfo().isEmpty()) {
            router.routeFor(request.host(), program.pathInfo()).ifPresent(files -> files.description()
                    .folder()
                    .ifPresent(folder -> variables.set(
                            "PATH_TRANSLATED", Octets.of(folder) + files.path().rest(program.pathInfo()))));
        }
        route.path()
                .arguments(request.path())
                .forEach((name, value) -> variables.set("ROUTE_" + Key.variable(name.text()), value));
        if (variables.get("DOCUMENT_ROOT").isEmpty()) {
            variables.set("DOCUMENT_ROOT", Octets.of(documentRoot(request, keys, program)));
        }
        if (!keys.passAuthorization()) {
            variables.set("HTTP_AUTHORIZATION", "");
        }
        return call(
                request,
                program,
                keys.programs().ownedBy(route),
                variables.locate(program).with(keys.env()));
    }

    /** The folder of the {@code files} route at the top, or else the one that this route's programs are in. */
    private Path documentRoot(Request request, CgiRoute keys, Program program) {
        return router.routeFor(request.host(), "/")
                .flatMap(top -> top.description().folder())
                .orElseGet(() -> program.file().equals(keys.target())
                        ? requireNonNullElse(keys.target().getParent(), keys.target())
                        : keys.target());
    }

    /** The front end's SCRIPT_NAME and PATH_INFO stand, unless {@code name} runs on past the program. */
    Resolution named(Request request, String name) {
        Settings settings = site.settings();
        CgiSettings cgi = CgiSettings.of(settings);
        ProgramFinder finder = new ProgramFinder(settings.cgiRoots(), cgi.interpreters(), true, site::display);
        ProgramFinder.Found found = finder.named(ProxyPassName.decode(name, request));
        Metavariables variables = new Metavariables(request).standardise(site.software());
        Optional<String> index = found.isFolder() ? ProgramFinder.index(found.file(), cgi.index()) : Optional.empty();
        if (index.isPresent() && !request.path().endsWith("/")) {
            return new Resolution.Ready(FileServer.redirectToFolder(request));
        } else if (index.isPresent()) {
            found = finder.under(found.file(), "/" + index.get());
            variables.split(request.path() + index.get(), "");
        }
        Program program = finder.program(found);
        if (!program.pathInfo().isEmpty()) {
            variables.split(variables.get("SCRIPT_NAME"), program.pathInfo()).translate();
        } else if (variables.get("PATH_INFO").isEmpty()
                || !variables.get("PATH_TRANSLATED").startsWith("/")) {
            variables.translate();
        }
        return call(request, program, cgi, variables.locate(program).with(Map.of()));
    }

    private Invocation call(Request request, Program program, CgiSettings cgi, Environment environment) {
        List<String> words = request.isGetOrHead() ? IndexedQuery.arguments(request.query()) : List.of();
        return Invocation.of(request, site.display(program.file()), program, words, cgi, environment);
    }
}
