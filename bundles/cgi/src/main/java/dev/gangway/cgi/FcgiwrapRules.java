package dev.gangway.cgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Chooses a request's program and its environment as fcgiwrap does, for {@code gangway wrap}: the front end's parameters
 * stand as they are, over the daemon's own environment, and there are no arguments. It blocks.
 */
final class FcgiwrapRules {
    /** What fcgiwrap does not let a program inherit, and then what is meant for the daemon alone. */
    private static final Pattern NOT_INHERITED =
            Pattern.compile("HTTP.+|AUTH_TYPE|CONTENT_(LENGTH|TYPE)|GATEWAY_INTERFACE"
                    + "|PATH_(INFO|TRANSLATED)|QUERY_STRING|REMOTE_(ADDR|HOST|IDENT|USER)|REQUEST_METHOD|SCRIPT_NAME"
                    + "|SERVER_(NAME|PORT|PROTOCOL|SOFTWARE)"
                    + "|LISTEN_(PID|FDS|FDNAMES)|NOTIFY_SOCKET|GANGWAY_.*|(OLD)?PWD");

    private final Site site;
    private final Map<String, String> inherited;

    /** The environment is read from /proc, because Java gives it only as text. */
    FcgiwrapRules(Site site) throws IOException {
        this.site = site;
        this.inherited = inheritable(Files.readString(Path.of("/proc/self/environ"), ISO_8859_1));
    }

    private static Map<String, String> inheritable(String environ) {
        Map<String, String> variables = new HashMap<>();
        for (String entry : environ.split("\0", -1)) {
            int equals = entry.indexOf('=');
            if (equals > 0) {
                variables.putIfAbsent(entry.substring(0, equals), entry.substring(equals + 1));
            }
        }
        // bin/gangway sets LC_ALL for Java's sake.
        String callers = variables.get("GANGWAY_CALLER_LC_ALL");
        if (callers != null) {
            variables.compute("LC_ALL", (name, ours) -> callers.isEmpty() ? null : callers);
        }
        variables.keySet().removeIf(NOT_INHERITED.asMatchPredicate());
        // fcgiwrap's FastCGI library adds this to every request.
        variables.put("FCGI_ROLE", "RESPONDER");
        return variables;
    }

    Invocation named(Request request, String name) {
        if (!name.startsWith("/")) {
            throw new Failure(403, "the front end names no program by an absolute path; have it send SCRIPT_FILENAME");
        }
        Settings settings = site.settings();
        boolean isProxyName = request.variable("SCRIPT_FILENAME").startsWith("proxy:");
        if (settings.cgiRoots().isEmpty() && isProxyName) {
            // Under Apache's ProxyPass the name is made from the URL, so a visitor could ask for /bin/sh.
            throw new Failure(
                    403, Octets.text(name) + ": a proxy: name is taken only within bounds; give -p or --root");
        }
        List<Path> roots = settings.cgiRoots().isEmpty() ? List.of(Path.of("/")) : settings.cgiRoots();
        CgiSettings cgi = CgiSettings.of(settings);
        ProgramFinder finder = new ProgramFinder(roots, cgi.interpreters(), false, Path::toString);
        Program program = finder.program(finder.named(ProxyPassName.decode(name, request)));
        Metavariables variables = new Metavariables(request).set("PATH", request.variable("PATH"));
        if (request.variable("SCRIPT_FILENAME").isEmpty()) {
            variables.split(request.variable("SCRIPT_NAME"), program.pathInfo());
        } else if (!program.pathInfo().isEmpty() && ProxyPassName.isFromApache(request)) {
            variables.split(request.path(), program.pathInfo()).translate().locate(program);
        } else if (!program.pathInfo().isEmpty()) {
            // To run it would open a second URL to a program that the front end may guard by its first.
            throw new Failure(
                    404,
                    Octets.text(name)
                            + ": no such program; have the front end split off PATH_INFO (fastcgi_split_path_info)");
        }
        if (variables.get("PATH_TRANSLATED").startsWith("proxy:")) {
            variables.translate();
        }
        if (program.interpreter().isPresent() || isProxyName) {
            variables.locate(program);
        }
        return Invocation.of(
                request,
                program.file().toString(),
                program,
                List.of(),
                cgi,
                variables.over(inherited).with(Map.of()));
    }
}
