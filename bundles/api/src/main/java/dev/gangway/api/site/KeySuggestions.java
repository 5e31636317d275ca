package dev.gangway.api.site;

import dev.gangway.api.text.Key;
import java.util.Collection;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Guesses which key was meant. */
final class KeySuggestions {
    private KeySuggestions() {}

    /** The remedy for an unknown key. */
    static String suggest(String wrong, Collection<String> known) {
        String folded = Key.fold(wrong);
        return known.stream()
                .min(Comparator.comparingInt(key -> distance(folded, key)))
                .filter(nearest -> distance(folded, nearest) <= Math.max(2, nearest.length() / 3))
                .map(nearest -> "did you mean " + nearest + "?")
                .orElse("the keys here are " + String.join(", ", known));
    }

    /** Levenshtein's distance, a row at a time. */
    private static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replace, 1 + Math.min(row[j], row[j - 1]));
            }
        }
        return row[to.length()];
    }
}
