package dev.gangway.pgi.session;

import dev.gangway.api.store.Session;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.pgi.wire.Cursor;
import dev.gangway.pgi.wire.Glob;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The change that a response's headers ask for in the session. The header {@code Session} is applied first, and then Preferon-Set,
 * Preferon-Remove and Preferon-Add, so that one response can replace a preferon with another.
 */
public record SessionChange(Ending ending, Optional<Set<Key>> set, List<Glob> remove, Set<Key> add) {
    /**
     * The value of the header {@code Session}. {@code clear} ends the session, and {@code reset} then begins an empty one under a
     * new id.
     */
    public enum Ending {
        NONE,
        CLEAR,
        RESET
    }

    /**
     * Parses the headers, and throws a {@link Failure} for any mistake in them. If only half of a login were carried out, one user
     * could end up in another's session.
     */
    public static SessionChange of(Headers headers) {
        Ending ending = Ending.NONE;
        for (String value : headers.all("session")) {
            switch (Key.fold(value)) {
                case "clear" -> ending = Ending.CLEAR;
                case "reset" -> ending = Ending.RESET;
                default ->
                    throw new Failure(
                            502,
                            "bad Session at " + new SyntaxError(value, 0, "expected clear or reset").getMessage()
                                    + "; the session was not changed");
            }
        }
        try {
            List<String> set = headers.all("preferon-set");
            return new SessionChange(
                    ending,
                    set.isEmpty() ? Optional.empty() : Optional.of(keys(words(set, false))),
                    words(headers.all("preferon-remove"), true),
                    keys(words(headers.all("preferon-add"), false)));
        } catch (SyntaxError e) {
            throw new Failure(502, "bad preferon at " + e.getMessage() + "; no preferon was changed");
        }
    }

    private static List<Glob> words(List<String> lists, boolean stars) throws SyntaxError {
        List<Glob> words = new ArrayList<>();
        for (String list : lists) {
            for (Cursor cursor = new Cursor(list); !cursor.atEnd(); cursor.take(',')) {
                words.add(
                        stars
                                ? Glob.ofKeys(cursor, "a preferon")
                                : new Glob(cursor.key("a preferon").text(), false));
            }
        }
        return words;
    }

    private static Set<Key> keys(List<Glob> words) {
        return words.stream().map(word -> new Key(word.text())).collect(Collectors.toSet());
    }

    /** Returns the preferons that the change gives the visitor. */
    public Stream<Key> granted() {
        return Stream.concat(set.orElse(Set.of()).stream(), add.stream());
    }

    boolean changesPreferons() {
        return set.isPresent() || !remove.isEmpty() || !add.isEmpty();
    }

    Session applyTo(Session session) {
        Set<Key> preferons = new HashSet<>(set.orElse(session.preferons()));
        preferons.removeIf(held -> remove.stream().anyMatch(glob -> glob.matches(held.text())));
        preferons.addAll(add);
        return new Session(preferons, session.telegrams());
    }
}
