package dev.gangway.pgi.session;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.Cursor;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * A porthole's request to get, set or delete a telegram (a stored value), such as {@code scope-session,porthole-this
 * basket=3%20apples}.
 *
 * @param value the value to set, as {@link Octets}. The other verbs have none
 */
public record TelegramRequest(
        Verb verb, Scope scope, boolean nestOnly, boolean portholeThis, Key name, Optional<String> value) {
    /** What the porthole wants done with the telegram. */
    public enum Verb {
        GET,
        SET,
        DEL
    }

    /** How long a telegram lasts: for one request, for the visitor's session, or for good and for the whole site. */
    public enum Scope {
        REQUEST,
        SESSION,
        GLOBAL
    }

    private static final Set<String> STRATA = Set.of(
            "scope-request", "scope-session", "scope-global", "nest-all", "nest-only", "porthole-all", "porthole-this");

    public static TelegramRequest parse(Block.Line line) throws SyntaxError {
        Verb verb =
                switch (line.key().text()) {
                    case "pgi-telegram-get" -> Verb.GET;
                    case "pgi-telegram-set" -> Verb.SET;
                    case "pgi-telegram-del" -> Verb.DEL;
                    default ->
                        throw new SyntaxError(line.key().text(), "pgi-telegram-".length(), "expected get, set or del");
                };
        Cursor cursor = new Cursor(line.value());
        Map<String, String> strata = new HashMap<>();
        int start = cursor.position();
        Key word = cursor.key("a stratum or a name");
        while (!cursor.atEnd() && !cursor.sees('=')) {
            String stratum = word.text();
            if (!STRATA.contains(stratum)) {
                throw cursor.errorAt(
                        start, "unknown stratum " + stratum + "; use " + String.join(", ", new TreeSet<>(STRATA)));
            }
            if (strata.put(stratum.substring(0, stratum.indexOf('-')), stratum) != null) {
                throw cursor.errorAt(start, "a second stratum of its kind");
            }
            cursor.take(',');
            start = cursor.position();
            word = cursor.key("a stratum or a name");
        }
        if (verb == Verb.SET) {
            cursor.expect('=');
        } else if (!cursor.atEnd()) {
            throw cursor.error("only a set has a value");
        }
        String scope = strata.getOrDefault("scope", "scope-request").substring("scope-".length());
        return new TelegramRequest(
                verb,
                Scope.valueOf(scope.toUpperCase(Locale.ROOT)),
                strata.containsValue("nest-only"),
                strata.containsValue("porthole-this"),
                word,
                verb == Verb.SET ? Optional.of(Percent.decode(cursor.until(""))) : Optional.empty());
    }

    /**
     * Returns the name under which the telegram is kept when {@code porthole} sets it at {@code place}. Its form is {@code
     * name|owner|place}, with a star for "any". Stores hold these names, so the form must not change.
     */
    String storedName(Key porthole, Position place) {
        return name + "|" + (portholeThis ? porthole : "*") + "|"
                + (nestOnly ? place.id() + ":" + place.path() + ":" + place.key() : "*");
    }
}
