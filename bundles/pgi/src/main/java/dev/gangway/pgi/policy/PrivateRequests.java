package dev.gangway.pgi.policy;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.CacheOverrides;
import dev.gangway.internal.web.CookieNames;
import dev.gangway.internal.web.Identity;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Uncacheable;
import java.util.Collection;
import java.util.Optional;

/** Tells which requests the {@code cookies} setting keeps from the cache. Such a request reaches the application with all its cookies. */
public final class PrivateRequests {
    private PrivateRequests() {}

    /** Returns why this request is its visitor's own, or nothing if it is a stranger's or the settings have no {@code cookies}. */
    public static Optional<Miss> reason(
            CacheOverrides overrides, Request request, VisitorSession visitor, Collection<Key> preferons) {
        if (overrides.cookies().isEmpty()) {
            return Optional.empty();
        }
        visitor.requireSessionFor(Identity.USER_PREFIX);
        if (Storability.LOGINS.stream().anyMatch(name -> !request.variable(name).isEmpty())
                || preferons.stream().anyMatch(held -> held.text().startsWith("g-user-"))) {
            return Optional.of(Uncacheable.SIGNED_IN.miss());
        }
        return overrides.cookies().get().personal().foundIn(request.variable("HTTP_COOKIE")).stream()
                .findFirst()
                .map(cookie -> Uncacheable.PRIVATE_COOKIE.miss(Octets.text(CookieNames.nameOf(cookie))));
    }
}
