package dev.gangway.gopher.serve;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Request;
import dev.gangway.gopher.hole.NodeRole;
import dev.gangway.gopher.hole.Target;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.GopherSettings;
import java.util.HashMap;
import java.util.Map;

/** The CGI variables of a Gopher request. */
final class GopherVariables {
    private final GopherRequest inquiry;
    private final Request request;
    private final Map<String, String> all;

    GopherVariables(GopherRequest inquiry, String software) {
        this.inquiry = inquiry;
        this.request = inquiry.request();
        this.all = new HashMap<>(request.variables());
        all.put("GATEWAY_INTERFACE", "CGI/1.1");
        all.put("SERVER_SOFTWARE", software);
        all.put("SERVER_VERSION", software.substring(software.indexOf('/') + 1));
        all.put("SERVER_NAME", inquiry.host());
        all.put("SERVER_PORT", Integer.toString(inquiry.port()));
        all.put("REMOTE_PORT", Integer.toString(inquiry.caller().remote().getPort()));
        all.put("SELECTOR", inquiry.selector());
        inquiry.data()
                .map(GopherRequest.Data::mediaType)
                .filter(type -> !type.isEmpty())
                .ifPresent(type -> all.put("CONTENT_TYPE", type));
        if (inquiry.caller().secure()) {
            all.put("HTTPS", "on");
            all.put("TLS", "on");
        }
    }

    /** As a web request for the same path would have them. None names a file, so only the path can choose the program. */
    Request forRoute() {
        String query = Selectors.query(inquiry.selector());
        if (!inquiry.search().isEmpty()) {
            query += (query.isEmpty() || query.endsWith("=") ? "" : "&") + Percent.encode(inquiry.search());
            all.put("SEARCHREQUEST", inquiry.search());
        }
        all.put("HTTP_HOST", Hosts.bracket(inquiry.host()) + ":" + inquiry.port());
        all.put("QUERY_STRING", query);
        all.put("REQUEST_URI", Percent.encodePath(request.path()) + (query.isEmpty() ? "" : "?" + query));
        return request.withVariables(all);
    }

    /** Those of Gophernicus, where the search and the query stand in for each other; New Gopher's win on its listener. */
    Request forProgram(Target.Program program) {
        String root = Octets.of(GopherSettings.of(inquiry.settings()).root().orElseThrow());
        String query = Selectors.query(inquiry.selector());
        String search = inquiry.search().isEmpty() ? Percent.decode(query) : inquiry.search();
        all.put("QUERY_STRING", query.isEmpty() ? search : query);
        all.put("SEARCHREQUEST", search.replace('\0', ' '));
        all.put("X_GOPHER_SEARCH", inquiry.search());
        all.put("REQUEST", Selectors.path(inquiry.selector()));
        all.put("SCRIPT_NAME", program.file().path());
        all.put("SCRIPT_FILENAME", Octets.of(program.file().file()));
        all.put("DOCUMENT_ROOT", root);
        all.put("SERVER_HOST", inquiry.host());
        all.put("LOCAL_ADDR", inquiry.caller().local().getAddress().getHostAddress());
        all.put("COLUMNS", "67");
        all.put("GOPHER_CHARSET", "UTF-8");
        all.put("HTTP_ACCEPT_CHARSET", "UTF-8");
        all.put(
                "GOPHER_FILETYPE",
                program.isSearch() ? "7" : NodeRole.syntax(program.file()).isPresent() ? "1" : "0");
        GopherSettings.of(inquiry.settings())
                .tls()
                .ifPresent(tls -> all.put("SERVER_TLS_PORT", Integer.toString(inquiry.port())));
        if (inquiry.caller().speaksNewGopher()) {
            all.put("QUERY_STRING", inquiry.search().isEmpty() ? query : inquiry.search());
            all.put("PATH_INFO", inquiry.selector());
            all.put("PATH_TRANSLATED", root + request.path());
            all.values().removeIf(String::isEmpty);
        } else {
            all.put("CONTENT_LENGTH", "0");
            all.put("REMOTE_HOST", request.variable("REMOTE_ADDR"));
            if (!program.pathInfo().isEmpty()) {
                all.put("PATH_INFO", program.pathInfo());
                all.put("PATH_TRANSLATED", root + program.pathInfo());
            }
        }
        return request.withVariables(all);
    }
}
