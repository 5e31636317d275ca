package dev.gangway.pgi.page;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.wire.Query;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Who may be fronted, and by what request. */
final class Fronting {
    private static final Logger LOG = LoggerFactory.getLogger(Fronting.class);

    private Fronting() {}

    /** The porthole that the query asks to front. Throws 403 if it may not be. A link from another site only shows the page. */
    static Optional<Key> asked(Request request, Key primary, Set<Key> allowed) {
        if (!request.query().contains("front")) {
            return Optional.empty();
        }
        Query query = Query.parse(request.query());
        Optional<String> asked = query.first("_pgi_front").or(() -> query.first("_pgi_fronted"));
        if (asked.isEmpty()) {
            return Optional.empty();
        }
        Key key = asked.filter(Key::isValid)
                .map(Key::new)
                .filter(named -> named.equals(primary) || allowed.contains(named))
                .orElseThrow(() -> new Failure(
                        403, Octets.text(asked.get()) + " may not be fronted here; add it to the route's front list"));
        if (isCrossSite(request) && request.isGetOrHead()) {
            request.log(LOG, Level.INFO).log(
                    "{} {}: {} was not fronted, since the request came from another site",
                    request.method(),
                    Octets.text(request.path()),
                    key);
            return Optional.empty();
        } else if (isCrossSite(request)) {
            throw new Failure(403, "a request from another site may not front " + key);
        }
        return Optional.of(key);
    }

    /** Browsers send Sec-Fetch-Site only over HTTPS and to localhost. Elsewhere a form has Origin, and a link Referer. */
    private static boolean isCrossSite(Request request) {
        String site = request.variable("HTTP_SEC_FETCH_SITE");
        if (!site.isEmpty()) {
            return site.equalsIgnoreCase("cross-site");
        }
        String origin = request.variable("HTTP_ORIGIN");
        String from = origin.isEmpty() ? request.variable("HTTP_REFERER") : origin;
        return !from.isEmpty() && !host(from).equalsIgnoreCase(host(request.variable("HTTP_HOST")));
    }

    private static String host(String url) {
        return url.replaceFirst("^[^/]*//", "").replaceFirst("(?s)(:\\d+)?([/?#].*)?$", "");
    }
}
