package dev.gangway.gopher.serve;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.gopher.hole.Target;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.GopherSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The CGI variables of a Gopher request. */
final class GopherVariables {
    private final GopherRequest request;
    private final Request cgiRequest;
    private final Map<String, String> all;

    GopherVariables(GopherRequest request, String software) {
        this.request = request;
        this.cgiRequest = request.cgiRequest();
        this.all = new HashMap<>(cgiRequest.variables());
        all.put("GATEWAY_INTERFACE", "CGI/1.1");
        all.put("SERVER_SOFTWARE", software);
        all.put("SERVER_VERSION", software.substring(software.indexOf('/') + 1));
        all.put("SERVER_NAME", request.host());
        all.put("SERVER_PORT", Integer.toString(request.port()));
        all.put("REMOTE_PORT", Integer.toString(request.client().remote().getPort()));
        all.put("SELECTOR", request.selector());
        request.data()
                .map(GopherRequest.Data::mediaType)
                .filter(type -> !type.isEmpty())
                .ifPresent(type -> all.put("CONTENT_TYPE", type));
        if (request.client().secure()) {
            all.put("HTTPS", "on");
            all.put("TLS", "on");
        }
    }

    /** As a web request for the same path would have them. None names a file, so only the path can choose the program. */
    Request forRoute() {
        String query = Selectors.query(request.selector());
        if (!request.search().isEmpty()) {
            query += (query.isEmpty() || query.endsWith("=") ? "" : "&") + Percent.encode(request.search());
            all.put("SEARCHREQUEST", request.search());
        }
        all.put("HTTP_HOST", Hosts.bracket(request.host()) + ":" + request.port());
        all.put("QUERY_STRING", query);
        all.put("REQUEST_URI", new RequestTarget(Percent.encodePath(cgiRequest.path()), query).toString());
        return cgiRequest.withVariables(all);
    }

    /** Those of Gophernicus, where the search and the query stand in for each other; New Gopher's win on its listener. */
    Request forProgram(Target.Program program) {
        String root = Octets.of(GopherSettings.of(request.settings()).root().orElseThrow());
        String query = Selectors.query(request.selector());
        String search = request.search().isEmpty() ? Percent.decode(query) : request.search();
        all.put("QUERY_STRING", query.isEmpty() ? search : query);
        all.put("SEARCHREQUEST", search.replace('\0', ' '));
        all.put("X_GOPHER_SEARCH", request.search());
        all.put("REQUEST", Selectors.path(request.selector()));
        all.put("SCRIPT_NAME", program.file().path());
        all.put("SCRIPT_FILENAME", Octets.of(program.file().file()));
        all.put("DOCUMENT_ROOT", root);
        all.put("SERVER_HOST", request.host());
        all.put("LOCAL_ADDR", request.client().local().getAddress().getHostAddress());
        all.put("COLUMNS", "67");
        all.put("GOPHER_CHARSET", "UTF-8");
        all.put("HTTP_ACCEPT_CHARSET", "UTF-8");
        all.put("GOPHER_FILETYPE", program.isSearch() ? "7" : program.syntax().isPresent() ? "1" : "0");
        GopherSettings.of(request.settings())
                .tls()
                .ifPresent(tls -> all.put("SERVER_TLS_PORT", Integer.toString(request.port())));
        switch (GopherSettings.of(request.settings()).like()) {
            case GOPHERNICUS -> asGophernicus(program, query);
            case GEOMYIDAE -> asGeomyidae(program, query);
            case UMN -> all.put("REQUEST", program.file().path());
            case NONE -> {}
        }
        if (request.client().speaksNewGopher()) {
            all.put("QUERY_STRING", request.search().isEmpty() ? query : request.search());
            all.put("PATH_INFO", request.selector());
            all.put("PATH_TRANSLATED", root + cgiRequest.path());
            all.values().removeIf(String::isEmpty);
        } else {
            all.put("CONTENT_LENGTH", "0");
            all.put("REMOTE_HOST", cgiRequest.variable("REMOTE_ADDR"));
            if (!program.pathInfo().isEmpty()) {
                all.put("PATH_INFO", program.pathInfo());
                all.put("PATH_TRANSLATED", root + program.pathInfo());
            }
        }
        return cgiRequest.withVariables(all);
    }

    /** A map's program is known by its menu, so that its links to itself work. */
    private void asGophernicus(Target.Program program, String query) {
        String name = program.syntax().isPresent()
                ? program.folder().path() + "/"
                : program.file().path();
        String words = query.isEmpty() ? request.search() : query;
        all.put("SCRIPT_NAME", name);
        all.put("REQUEST", name + program.pathInfo());
        all.put("SELECTOR", name + program.pathInfo() + (words.isEmpty() ? "" : "?" + words));
        all.put("SEARCHREQUEST", request.search().isEmpty() ? query : request.search());
        all.put(
                "SERVER_DESCRIPTION",
                Octets.of(GopherSettings.of(request.settings()).about().getOrDefault("Site", "")));
        all.put("SERVER_ARCH", System.getProperty("os.name") + " " + System.getProperty("os.arch"));
        all.putIfAbsent("SERVER_TLS_PORT", "0");
        all.put("GOPHER_REFERER", "");
        all.put("HTTP_REFERER", "");
        if (program.syntax().isPresent()) {
            all.put("GOPHER_FILETYPE", "1");
        }
    }

    /** The query and the search never stand in for each other there, and three names hold the query. */
    private void asGeomyidae(Target.Program program, String query) {
        List.of("QUERY_STRING", "SELECTOR", "REQUEST").forEach(name -> all.put(name, query));
        all.put("SEARCHREQUEST", request.search());
        all.put("SCRIPT_NAME", "/" + program.file().name());
        all.put("PATH_INFO", "/" + program.file().name());
        all.put("PATH_TRANSLATED", Octets.of(program.file().file()));
        all.put("REDIRECT_STATUS", "");
        if (!request.client().speaksNewGopher()) {
            all.put("SERVER_PROTOCOL", request.client().scheme() + "/1.0");
        }
        if (request.client().secure()) {
            all.put("GOPHERS", "on");
        }
    }
}
