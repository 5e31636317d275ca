package dev.gangway.pgi.page;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.Queries;
import dev.gangway.pgi.guard.CrossSite;
import dev.gangway.pgi.run.IncludedRequest;
import dev.gangway.pgi.wire.Query;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * What the {@code _pgi_} keys of a query ask of a page.
 *
 * @param front the porthole that {@code _pgi_front} names, which is to run first and be given the request's body
 * @param at the id that {@code _pgi_at} gives: that of the instance of the porthole which is to be fronted
 * @param only the id that {@code _pgi_only} gives: that of the fragment which is to be the whole response
 */
record Addressing(Optional<Key> front, Optional<String> at, Optional<String> only) {
    private static final Logger LOG = LoggerFactory.getLogger(Addressing.class);
    private static final Addressing NONE = new Addressing(Optional.empty(), Optional.empty(), Optional.empty());

    /** Portholes are not shown these keys, so that a fragment alone is made from the same products as its page. */
    private static final Set<String> OF_INSTANCES = Set.of("_pgi_at", "_pgi_only");

    private static final Set<String> OF_FRONTING = Set.of("_pgi_front", "_pgi_fronted");

    /** Reads the query, and throws a {@link Failure} if it asks for what the route does not allow. */
    static Addressing of(PageRequest page) {
        Request request = page.request();
        if (!request.query().contains("pgi")) {
            return NONE;
        }
        Query query = Query.parse(request.query());
        Optional<String> asked = query.first("_pgi_front").or(() -> query.first("_pgi_fronted"));
        Optional<String> at = query.first("_pgi_at").map(Key::fold);
        Optional<String> only = query.first("_pgi_only").map(Key::fold);
        if (asked.isEmpty() && at.isPresent()) {
            throw new Failure(400, "_pgi_at does not say which porthole to front; add _pgi_front=KEY");
        } else if (asked.isEmpty() && only.isPresent() && !request.isGetOrHead()) {
            throw new Failure(
                    400, "with _pgi_only, no porthole would be given the body; use GET, or add _pgi_front=KEY");
        }
        return new Addressing(asked.flatMap(name -> frontable(name, page)), at, only);
    }

    /** A link from another site only shows the page, and any other request from there is refused. */
    private static Optional<Key> frontable(String name, PageRequest page) {
        Request request = page.request();
        Key key = Optional.of(name)
                .filter(Key::isValid)
                .map(Key::new)
                .filter(named ->
                        named.equals(page.primary()) || page.route().front().contains(named))
                .orElseThrow(() -> new Failure(
                        403, Octets.text(name) + " may not be fronted here; add it to the route's front list"));
        if (!CrossSite.hasSent(request)) {
            return Optional.of(key);
        } else if (!request.isGetOrHead()) {
            throw new Failure(403, "a request from another site may not front " + key);
        }
        request.log(LOG, Level.INFO).log(
                "{} {}: {} was not fronted, since the request came from another site",
                request.method(),
                Octets.text(request.path()),
                key);
        return Optional.empty();
    }

    /** Returns the request as the portholes are to see it. */
    Request forPortholes(Request request) {
        return at.isEmpty() && only.isEmpty() ? request : request.withVariables(without(OF_INSTANCES, request));
    }

    /** Returns the plain GET that the visitor would have sent to see the page on which they have acted. */
    static Request asView(Request request) {
        Map<String, String> variables = without(OF_FRONTING, request);
        variables.put("REQUEST_METHOD", "GET");
        variables
                .keySet()
                .removeIf(name -> IncludedRequest.lacks(name)
                        || name.startsWith("HTTP_CONTENT_")
                        || name.equals("CONTENT_LENGTH"));
        return request.withVariables(variables).withBody(Bytes.empty());
    }

    private static Map<String, String> without(Set<String> keys, Request request) {
        return Queries.change(request, query -> Stream.of(query.split("&", -1))
                .filter(pair -> !keys.contains(Percent.decodeForm(pair.split("=", 2)[0])))
                .collect(Collectors.joining("&")));
    }
}
