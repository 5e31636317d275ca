package dev.gangway.pgi.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.OwnRequest;
import dev.gangway.internal.web.SessionCookie;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Finds out who has sent a request, from what the front end says and from the session that the cookie names. */
public record Visitors(Site site, Store store) {

    /**
     * Loads the visitor's session. An id that the store does not know is forgotten, and so is that of another user's session. The store is not
     * asked about a request that has no cookie.
     *
     * <p>Loading is also what keeps a session from going idle, so it is done for pages that need no session too. If the store fails, the
     * visitor's session {@linkplain VisitorSession#isUnread is unread}, and only what depends on it fails.
     */
    public CompletableFuture<VisitorSession> load(Request request) {
        VisitorSession visitor = withoutSession(request);
        Optional<SessionId> id =
                pretended(request).isEmpty() ? SessionCookie.find(request.variable("HTTP_COOKIE")) : Optional.empty();
        if (id.isEmpty()) {
            return completedFuture(visitor);
        }
        return request.loop().resume(store.load(id.get())).handle((found, thrown) -> {
            if (thrown == null) {
                found.ifPresent(session -> visitor.resume(id.get(), session));
            } else if (Failure.isExpected(thrown)) {
                visitor.markUnread(Failure.from(thrown, 503));
            } else {
                throw new CompletionException(Futures.cause(thrown));
            }
            return visitor;
        });
    }

    /** Returns the visitor as the request alone describes them. Use it only where no session could change the answer. */
    public VisitorSession withoutSession(Request request) {
        Set<Key> pretended = pretended(request);
        Session session = pretended.isEmpty() ? Session.EMPTY : new Session(pretended, Map.of());
        Settings settings = site.settings();
        return new VisitorSession(
                store,
                request,
                SessionSettings.of(settings),
                RequestPreferons.of(request, settings, pretended),
                session);
    }

    /** An operator's traced request may name preferons in place of a session. Nothing is then stored unless the page changes them. */
    private static Set<Key> pretended(Request request) {
        return request.notes().isTraced() ? OwnRequest.preferons(request) : Set.of();
    }
}
