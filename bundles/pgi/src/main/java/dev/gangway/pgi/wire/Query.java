package dev.gangway.pgi.wire;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A query string's pairs, decoded to {@link Octets}, in order. */
public record Query(List<Pair> pairs) {
    private static final Query EMPTY = new Query(List.of());

    /** A key and its value, which is empty if there was no {@code =}. */
    public record Pair(String key, String value) {}

    public static Query parse(String query) {
        if (query.isEmpty()) {
            return EMPTY;
        }
        List<Pair> pairs = new ArrayList<>();
        for (String pair : query.split("&", -1)) {
            int equals = pair.indexOf('=');
            if (equals >= 0) {
                pairs.add(new Pair(
                        Percent.decodeForm(pair.substring(0, equals)), Percent.decodeForm(pair.substring(equals + 1))));
            } else if (!pair.isEmpty()) {
                pairs.add(new Pair(Percent.decodeForm(pair), ""));
            }
        }
        return new Query(pairs);
    }

    /** Returns the query {@code fixed}, followed by those pairs of {@code more} whose keys it lacks. Both keep their spelling. */
    public static String extend(String fixed, String more) {
        if (fixed.isEmpty()) {
            return more;
        }
        Query own = parse(fixed);
        Stream<String> others = Stream.of(more.split("&", -1))
                .filter(pair -> !pair.isEmpty()
                        && own.first(Percent.decodeForm(pair.split("=", 2)[0])).isEmpty());
        return Stream.concat(Stream.of(fixed), others).collect(joining("&"));
    }

    public Optional<String> first(String key) {
        return pairs.stream()
                .filter(pair -> pair.key().equals(key))
                .map(Pair::value)
                .findFirst();
    }

    public String encode() {
        return pairs.stream()
                .map(pair -> Percent.encode(pair.key()) + "=" + Percent.encode(pair.value()))
                .collect(joining("&"));
    }
}
