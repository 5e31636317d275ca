package dev.gangway.backend.message;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Request;
import dev.gangway.backend.settings.Scripts;
import dev.gangway.internal.web.FrontController;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a FastCGI back end is told beside the headers. Only these pass, so a front end's PHP_VALUE never does. */
public final class FastCgiParams {
    private static final List<String> COPIED = List.of(
            "AUTH_TYPE",
            "REMOTE_ADDR",
            "REMOTE_PORT",
            "REMOTE_USER",
            "SERVER_ADDR",
            "SERVER_NAME",
            "SERVER_PORT",
            "SERVER_SOFTWARE");

    private FastCgiParams() {}

    public static Map<String, String> of(Request request, Scripts scripts, ScriptFinder.Found script) {
        Map<String, String> params = new LinkedHashMap<>();
        String root = Octets.of(scripts.root());
        params.put("GATEWAY_INTERFACE", "CGI/1.1");
        params.put("SERVER_PROTOCOL", "HTTP/1.1");
        params.put("SERVER_NAME", Hosts.withoutPort(request.host()));
        params.put("SERVER_PORT", request.isSecure() ? "443" : "80");
        for (String name : COPIED) {
            if (!request.variable(name).isEmpty()) {
                params.put(name, request.variable(name));
            }
        }
        params.put("REQUEST_SCHEME", request.isSecure() ? "https" : "http");
        if (request.isSecure()) {
            params.put("HTTPS", "on");
        }
        params.put("REQUEST_URI", ForwardedTarget.spell(FrontController.visitorsTarget(request)));
        params.put("QUERY_STRING", Percent.encodeUnsafe(request.query()));
        params.put("DOCUMENT_ROOT", root);
        params.put("DOCUMENT_URI", script.name() + script.pathInfo());
        params.put("SCRIPT_FILENAME", root + script.name());
        params.put("SCRIPT_NAME", script.name());
        if (!script.pathInfo().isEmpty()) {
            params.put("PATH_INFO", script.pathInfo());
        }
        // php-cgi refuses to run without it.
        params.put("REDIRECT_STATUS", "200");
        return params;
    }
}
