package dev.gangway.pgi.guard;

import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Response;
import dev.gangway.internal.web.SharedCaching;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Directives;
import dev.gangway.pgi.wire.Varying;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Rewrites a response so that no cache between Gangway and the browser keeps it, and where the site asks for that, so that the browser does not either. */
public final class PrivateResponse {
    /** A browser that varies by these does not show one user's response to the next who signs in. */
    private static final List<String> CREDENTIALS = List.of("Cookie", "Authorization");

    private static final Pattern FOR_SHARED_CACHES =
            Pattern.compile("(?is)(public|private|s-maxage|proxy-revalidate)\\s*(=.*)?");

    private static final Pattern HTML = Pattern.compile("(?i)^(text/html|application/xhtml)");

    private PrivateResponse() {}

    /** Makes a response private. The browser may keep it for as long as it could before. */
    public static Response of(Response response) {
        Headers given = response.headers();
        List<String> directives = Directives.items(given.all("Cache-Control"));
        directives.removeIf(FOR_SHARED_CACHES.asMatchPredicate());
        directives.add(0, "private");
        List<Header> headers = new ArrayList<>(given.list());
        headers.removeIf(header -> header.is("Cache-Control") || SharedCaching.isInstruction(header));
        headers.add(new Header("Cache-Control", String.join(", ", directives)));
        return Varying.by(CREDENTIALS, response.withHeaders(new Headers(headers)));
    }

    /**
     * Adds {@code no-store} to a private HTML response, if this visitor's pages may not be stored. The Back button shows a stored page without
     * asking the server, even one that says {@code no-cache}.
     */
    public static Response unstoredFor(VisitorSession visitor, Response response) {
        if (!visitor.forbidsStoring()) {
            return response;
        }
        Headers given = response.headers();
        List<String> directives = Directives.items(given.all("Cache-Control"));
        boolean isHtml = given.first("Content-Type").filter(HTML.asPredicate()).isPresent();
        if (!isHtml || !directives.contains("private") || directives.contains("no-store")) {
            return response;
        }
        directives.add("no-store");
        return response.withHeaders(
                given.without("Cache-Control").with("Cache-Control", String.join(", ", directives)));
    }
}
