package dev.gangway.cgi;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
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
    Invocation routed(Request request, Route.Cgi route) {
        Program program = new ProgramFinder(List.of(route.target()), route.interpreters(), true, site::display)
                .under(route.target(), route.rest(request.path()));
        Metavariables variables = new Metavariables(request)
                .standardise(site.software())
                .split(request.path(), program.pathInfo())
                .translate();
        if (!program.pathInfo().isEmpty()
                && router.routeFor(program.pathInfo()).orElse(null) instanceof Route.Files files) {
            variables.set("PATH_TRANSLATED", Octets.of(files.folder()) + files.rest(program.pathInfo()));
        }
        if (!route.passAuthorization()) {
            variables.set("HTTP_AUTHORIZATION", "");
        }
        return call(request, program, route.timeout(), variables.locate(program).with(route.env()));
    }

    /** The front end's SCRIPT_NAME and PATH_INFO stand, unless {@code name} runs on past the program. */
    Invocation named(Request request, String name) {
        Settings.Cgi cgi = site.settings().cgi();
        Program program = new ProgramFinder(cgi.roots(), cgi.interpreters(), true, site::display).named(name);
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
