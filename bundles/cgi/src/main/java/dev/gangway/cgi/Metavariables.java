package dev.gangway.cgi;

import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.cgi.BadOutput;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A program's environment in the making (RFC 3875, 4.1). */
final class Metavariables {
    /** Front ends send these empty when they mean unset, and programs test only whether they are there. */
    private static final List<String> UNSET_IF_EMPTY = List.of(
            "AUTH_TYPE",
            "CONTENT_LENGTH",
            "CONTENT_TYPE",
            "HTTPS",
            "PATH_INFO",
            "PATH_TRANSLATED",
            "REMOTE_IDENT",
            "REMOTE_USER");

    /** These describe the body as it travelled, or were meant for a proxy. */
    private static final List<String> SPENT_HEADERS =
            List.of("HTTP_CONTENT_LENGTH", "HTTP_CONTENT_TYPE", "HTTP_TRANSFER_ENCODING", "HTTP_PROXY_AUTHORIZATION");

    private final Map<String, String> variables;
    private final Request request;

    /** The repeated variables that Gangway has not had its own say about. */
    private final Set<String> repeatable;

    /**
     * The request's variables, less those that would steer the program instead of describing the request. Libraries take
     * HTTP_PROXY for their proxy, though it is only a visitor's Proxy header; and Apache sends its own PATH and
     * LD_LIBRARY_PATH.
     *
     * @throws Failure 400, if a variable cannot be put in an environment
     */
    Metavariables(Request request) {
        this.request = request;
        this.repeatable = new HashSet<>(request.repeated().keySet());
        variables = new HashMap<>(request.variables().size() * 2 + 16);
        request.variables().forEach((name, value) -> {
            if (name.isEmpty() || name.indexOf('=') >= 0 || name.indexOf(0) >= 0 || value.indexOf(0) >= 0) {
                throw new Failure(400, "the variable " + BadOutput.quote(name) + " has a NUL or an impossible name");
            }
            if (!name.equalsIgnoreCase("HTTP_PROXY") && !name.startsWith("LD_") && !name.equals("PATH")) {
                variables.put(name, value);
            }
        });
    }

    /** Evens out what front ends send, so that a program sees the same through each. */
    Metavariables standardise(String software) {
        UNSET_IF_EMPTY.stream().filter(name -> !repeatable.contains(name)).forEach(name -> variables.remove(name, ""));
        SPENT_HEADERS.forEach(variables::remove);
        variables.put("GATEWAY_INTERFACE", "CGI/1.1");
        variables.putIfAbsent("SERVER_SOFTWARE", software);
        variables.putIfAbsent("QUERY_STRING", "");
        return get("REMOTE_HOST").isEmpty() ? set("REMOTE_HOST", get("REMOTE_ADDR")) : this;
    }

    /** Splits {@code path} into SCRIPT_NAME and the PATH_INFO that it ends with. */
    Metavariables split(String path, String pathInfo) {
        repeatable.removeAll(List.of("SCRIPT_NAME", "PATH_INFO"));
        variables.put(
                "SCRIPT_NAME", path.endsWith(pathInfo) ? path.substring(0, path.length() - pathInfo.length()) : path);
        return set("PATH_INFO", pathInfo);
    }

    /** Sets PATH_TRANSLATED to what PATH_INFO would name under DOCUMENT_ROOT, if there are both. */
    Metavariables translate() {
        String root = get("DOCUMENT_ROOT");
        String pathInfo = get("PATH_INFO");
        boolean known = !root.isEmpty() && pathInfo.startsWith("/");
        return set("PATH_TRANSLATED", known ? root.replaceFirst("/$", "") + pathInfo : "");
    }

    /** Names the program. php-cgi runs the file that SCRIPT_FILENAME names, and only if REDIRECT_STATUS is set. */
    Metavariables locate(Program program) {
        if (program.interpreter().isPresent()) {
            variables.putIfAbsent("REDIRECT_STATUS", "200");
        }
        repeatable.remove("SCRIPT_FILENAME");
        return set("SCRIPT_FILENAME", Octets.of(program.file()));
    }

    String get(String name) {
        return variables.getOrDefault(name, "");
    }

    /** An empty value unsets the variable. */
    Metavariables set(String name, String value) {
        if (value.isEmpty()) {
            variables.remove(name);
        } else {
            variables.put(name, value);
        }
        return this;
    }

    /** Adds those of {@code defaults} that are not set. */
    Metavariables over(Map<String, String> defaults) {
        defaults.forEach(variables::putIfAbsent);
        return this;
    }

    /** The whole environment. The operator's {@code env} wins over everything. */
    Environment with(Map<String, String> env) {
        variables.putIfAbsent("PATH", Command.DEFAULT_PATH);
        variables.putAll(env);
        repeatable.removeAll(env.keySet());
        Map<String, String> repeated = new HashMap<>(request.repeatedIn(variables));
        repeated.keySet().retainAll(repeatable);
        return new Environment(variables, repeated);
    }
}
