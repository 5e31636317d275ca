package dev.gangway.internal.store;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.store.Session;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A session as stores keep it: words between spaces, first the preferons and then the telegrams, each sorted.
 *
 * <pre>g-skin-dark g-user-7 basket=3%20apples</pre>
 *
 * This is part of version 1 of both stored formats. A change to it needs a new version of each.
 */
public final class SessionText {
    private SessionText() {}

    public static String format(Session session) {
        Stream<String> preferons = session.preferons().stream().sorted().map(Key::text);
        Stream<String> telegrams = session.telegrams().entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .map(telegram -> Percent.encode(telegram.getKey()) + "=" + Percent.encode(telegram.getValue()));
        return Stream.concat(preferons, telegrams).collect(joining(" "));
    }

    /** The session that {@code text} spells, if it spells one. */
    public static Optional<Session> parse(String text) {
        Set<Key> preferons = new HashSet<>();
        Map<String, String> telegrams = new HashMap<>();
        for (String word : text.isEmpty() ? new String[0] : text.split(" ", -1)) {
            int equals = word.indexOf('=');
            if (equals >= 0) {
                telegrams.put(Percent.decode(word.substring(0, equals)), Percent.decode(word.substring(equals + 1)));
            } else if (Key.isValid(word)) {
                preferons.add(new Key(word));
            } else {
                return Optional.empty();
            }
        }
        return Optional.of(new Session(preferons, telegrams));
    }
}
