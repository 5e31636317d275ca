package dev.gangway.pgi.session;

import dev.gangway.api.text.Key;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/**
 * A visitor's preferons at one moment. A porthole may change the session while a source is still answering, and the cache must judge that
 * answer by what the source was told. Otherwise a page made for a user who has just logged out would be stored for strangers.
 *
 * @param preferons all the visitor's preferons
 * @param personal those that make the visitor a known one, which is all of them but the language, or {@link #UNKNOWN}
 */
public record VisitorSnapshot(Set<Key> preferons, Set<Key> personal, Optional<Key> language) {
    /**
     * These stand for the personal preferons of a session that could not be read. No source is ever told them. So the cache takes the visitor
     * for a known one, and has no variant for them of a response that varies by preferons.
     */
    static final Set<Key> UNKNOWN = Set.of(new Key("x-unread-" + UUID.randomUUID()));
}
