package dev.gangway.cgi;

import dev.gangway.api.text.Percent;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The arguments that a query with no {@code =} stands for (RFC 3875, 4.4 and 7.2). */
final class IndexedQuery {
    private static final int MOST_WORDS = 1024;
    private static final Pattern ACTIVE_IN_A_SHELL = Pattern.compile("[&;`'\"|*?~<>^()\\[\\]{}$\\\\\n]");

    private IndexedQuery() {}

    /** All the words, or none: none if one is empty or holds a NUL, or if one could be taken for an option. */
    static List<String> arguments(String query) {
        if (query.isEmpty() || query.indexOf('=') >= 0) {
            return List.of();
        }
        List<String> words =
                Stream.of(query.split("\\+", -1)).map(Percent::decode).toList();
        if (words.size() > MOST_WORDS || !words.stream().allMatch(IndexedQuery::isSafe)) {
            return List.of();
        }
        return words.stream()
                .map(word -> ACTIVE_IN_A_SHELL.matcher(word).replaceAll("\\\\$0"))
                .toList();
    }

    private static boolean isSafe(String word) {
        return !word.isEmpty() && word.indexOf(0) < 0 && !word.stripLeading().startsWith("-");
    }
}
