package dev.gangway.pgi.session;

import dev.gangway.api.site.Settings;
import dev.gangway.api.store.Session;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.Identity;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The preferons that a request has without any session, and the rules by which they combine with a session's. They belong to the one
 * request, and are never stored.
 *
 * @param named the user and the groups that the front end has named
 * @param accepted the offered language that suits the request's Accept-Language best
 */
record RequestPreferons(Identity identity, Set<Key> named, Languages languages, Optional<Key> accepted) {

    /** An operator's traced request may pretend to have preferons. Those that only the front end could give count as if it had. */
    static RequestPreferons of(Request request, Settings settings, Set<Key> pretended) {
        Identity identity = Identity.of(settings);
        Set<Key> named = identity.preferons(request);
        if (!pretended.isEmpty()) {
            named = Stream.concat(named.stream(), pretended.stream().filter(held -> identity.decides(held.text())))
                    .collect(Collectors.toSet());
        }
        Languages languages = Languages.of(settings);
        Optional<Key> accepted = languages.offered().isEmpty()
                ? Optional.empty()
                : languages.match(request.variable("HTTP_ACCEPT_LANGUAGE"));
        return new RequestPreferons(identity, named, languages, accepted);
    }

    /** Returns the preferons of a visitor who has this session, but for the language. */
    Set<Key> personal(Session session) {
        if (session.preferons().isEmpty()) {
            return named;
        }
        Set<Key> all = new HashSet<>(named);
        for (Key held : session.preferons()) {
            if (!identity.decides(held.text())
                    && !(accepted.isPresent() && held.text().startsWith(Languages.PREFIX))) {
                all.add(held);
            }
        }
        return all;
    }

    /** Returns the language of a visitor who has this session: the session's own if that is offered, and otherwise the browser's. */
    Optional<Key> language(Session session) {
        for (Key language : languages.offered()) {
            if (session.preferons().contains(language)) {
                return Optional.of(language);
            }
        }
        return accepted;
    }

    /** Tells whether the request alone settles which of the preferons that start like this the visitor has. */
    boolean decides(String preferon) {
        return identity.decides(preferon) || (languages.offered().size() == 1 && preferon.startsWith(Languages.PREFIX));
    }

    /** Tells whether a session was begun for this request's user. Where the front end names nobody, a cookie is proof enough. */
    boolean owns(Session session) {
        if (identity.user().isEmpty()) {
            return session.telegrams().getOrDefault(Session.OWNER, "").isEmpty();
        }
        return user().map(session::belongsTo).orElseGet(() -> !session.hasUser());
    }

    /** Returns a session without the preferons that only the front end can give. */
    Session withoutNamed(Session session) {
        if (identity.user().isEmpty()) {
            return session;
        }
        Set<Key> preferons = new HashSet<>(session.preferons());
        preferons.removeIf(held -> identity.decides(held.text()));
        return new Session(preferons, session.telegrams());
    }

    /** Returns a session as it is to be stored. It records its user, or that it is a stranger's. */
    Session owned(Session session) {
        if (identity.user().isEmpty()) {
            return session;
        }
        Map<String, String> telegrams = new HashMap<>(session.telegrams());
        telegrams.put(Session.OWNER, user().map(Key::text).orElse(""));
        return new Session(withoutNamed(session).preferons(), telegrams);
    }

    private Optional<Key> user() {
        return named.stream()
                .filter(held -> held.text().startsWith(Identity.USER_PREFIX))
                .findFirst();
    }
}
