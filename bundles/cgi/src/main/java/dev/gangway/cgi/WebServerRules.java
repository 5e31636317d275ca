package dev.gangway.cgi;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Router;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Chooses a request's program and its metavariables, as a web server does. It blocks. */
final class WebServerRules {
    private final Site site;
    private final Router router;

    WebServerRules(Site site, Router router) {
        this.site = site;
        this.router = router;
    }

    /** Under a route, Gangway's own reading of the path replaces the front end's. */
    Invocation routed(Request request, Route route, CgiRoute keys) {
        Program program = new ProgramFinder(
                        List.of(keys.target()), keys.programs().interpreters(), true, site::display)
                .under(keys.target(), route.path().rest(request.path()));
        Metavariables variables = new Metavariables(request)
                .standardise(site.software())
                .split(request.path(), program.pathInfo())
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
        if (!keys.passAuthorization()) {
            variables.set("HTTP_AUTHORIZATION", "");
        }
        return call(
                request,
                program,
                keys.programs().timeout(),
                variables.locate(program).with(keys.env()));
    }

    /** The front end's SCRIPT_NAME and PATH_INFO stand, unless {@code name} runs on past the program. */
    Invocation named(Request request, String name) {
        Settings settings = site.settings();
        CgiSettings cgi = CgiSettings.of(settings);
        Program program = new ProgramFinder(settings.cgiRoots(), cgi.interpreters(), true, site::display).named(name);
        Metavariables variables = new Metavariables(request).standardise(site.software());
        if (!program.pathInfo().isEmpty()) {
            variables.split(variables.get("SCRIPT_NAME"), program.pathInfo()).translate();
        } else if (variables.get("PATH_INFO").isEmpty()
                || !variables.get("PATH_TRANSLATED").startsWith("/")) {
            variables.translate();
        }
        return call(request, program, cgi.timeout(), variables.locate(program).with(Map.of()));
    }

    private Invocation call(Request request, Program program, Duration timeout, Map<String, String> environment) {
        List<String> words = request.isGetOrHead() ? IndexedQuery.arguments(request.query()) : List.of();
        return Invocation.of(request, site.display(program.file()), program, words, timeout, environment);
    }
}
