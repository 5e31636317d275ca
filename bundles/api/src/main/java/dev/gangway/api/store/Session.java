package dev.gangway.api.store;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.util.Map;
import java.util.Set;

/**
 * What is kept for one visitor.
 *
 * @param telegrams names and values as {@link Octets}
 */
public record Session(Set<Key> preferons, Map<String, String> telegrams) {
    public static final Session EMPTY = new Session(Set.of(), Map.of());

    /**
     * The reserved telegram in which a site with {@code [identity]} records whom a session was begun for. Its value is that user's {@code g-user-}
     * preferon, or empty for a stranger. No porthole can read or set it, since the name of a porthole's telegram never starts with a bar.
     */
    public static final String OWNER = "|owner";

    public Session {
        preferons = Set.copyOf(preferons);
        telegrams = Map.copyOf(telegrams);
    }

    /** Whether somebody is logged in. */
    public boolean hasUser() {
        String owner = telegrams.get(OWNER);
        return owner != null
                ? !owner.isEmpty()
                : preferons.stream().anyMatch(preferon -> preferon.text().startsWith("g-user-"));
    }

    /** Whether the user with this {@code g-user-} preferon is its {@link #OWNER}, or, if it has none, is logged in to it. */
    public boolean belongsTo(Key user) {
        String owner = telegrams.get(OWNER);
        return owner != null ? owner.equals(user.text()) : preferons.contains(user);
    }

    /** The bytes that count against {@code limits.session-size}. */
    public long size() {
        long size = 0;
        for (Key preferon : preferons) {
            size += preferon.text().length();
        }
        for (Map.Entry<String, String> telegram : telegrams.entrySet()) {
            size += telegram.getKey().length() + telegram.getValue().length();
        }
        return size;
    }
}
