package dev.gangway.pgi.purge;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the regular expression in a purge, without ever running it. Applications build these expressions from lists of
 * tags or URLs, and this class recovers the list by multiplying out the groups and their alternatives.
 *
 * <pre>
 * choice   = sequence *("|" sequence)
 * sequence = *("(" ["?:"] choice ")" ["?"] / ".*" / ".+" / "^" / "$" / "\b" / "\s" / "\" punctuation / character ["?"])
 * </pre>
 *
 * A dot by itself stands for a dot, because several applications do not escape it.
 */
final class BanPattern {
    // An alternative is Octets with these marks in it. No octet can be mistaken for one.
    static final String START = "\u0100";
    static final String END = "\u0101";
    static final String ANYTHING = "\u0102";

    private static final int MOST_ALTERNATIVES = 10_000;
    private static final int MOST_CHARACTERS = 1 << 20;
    private static final int DEEPEST = 16;

    private final String text;
    private int at;

    /** The characters of all the alternatives that have been made, including the partial ones. This bounds the work. */
    private long made;

    private BanPattern(String text) {
        this.text = text;
    }

    /** Returns the alternatives of an expression, or throws a {@link Failure} with 400 if it is more than a list. */
    static List<String> alternatives(String expression) {
        BanPattern pattern = new BanPattern(expression);
        List<String> alternatives = pattern.choice(0);
        if (pattern.at < expression.length()) {
            throw pattern.refuse("closes a group that it has not opened");
        }
        return alternatives;
    }

    private List<String> choice(int depth) {
        if (depth > DEEPEST) {
            throw refuse("has groups over " + DEEPEST + " deep");
        }
        List<String> alternatives = new ArrayList<>();
        do {
            alternatives.addAll(sequence(depth));
            checkSize(alternatives.size());
        } while (take("|"));
        return alternatives;
    }

    private List<String> sequence(int depth) {
        List<String> starts = List.of("");
        StringBuilder plain = new StringBuilder();
        while (at < text.length() && text.charAt(at) != '|' && text.charAt(at) != ')') {
            List<String> options = new ArrayList<>(take("(?:") || take("(") ? group(depth) : List.of(symbol()));
            if (take("?")) {
                options.add("");
            }
            if (options.size() == 1) {
                plain.append(options.get(0));
            } else {
                starts = join(starts, plain.toString(), options);
                plain.setLength(0);
            }
        }
        return join(starts, plain.toString(), List.of(""));
    }

    private List<String> group(int depth) {
        List<String> inside = choice(depth + 1);
        if (!take(")")) {
            throw refuse("leaves a group open");
        }
        return inside;
    }

    private String symbol() {
        if (take(".*") || take(".+")) {
            return ANYTHING;
        } else if (take("\\s") || take("\\b")) {
            return " ";
        }
        boolean escaped = at + 1 < text.length() && take("\\");
        char c = text.charAt(at++);
        if (escaped ? c < 0x80 && Character.isLetterOrDigit(c) : "\\*+?[]{}".indexOf(c) >= 0) {
            throw refuse("has " + (escaped ? "\\" : "") + c + " at character " + at);
        }
        return !escaped && c == '^' ? START : !escaped && c == '$' ? END : String.valueOf(c);
    }

    private List<String> join(List<String> starts, String middle, List<String> ends) {
        List<String> joined = new ArrayList<>();
        for (String start : starts) {
            for (String end : ends) {
                made += start.length() + middle.length() + end.length() + 1;
                checkSize(joined.size() + 1);
                joined.add(start + middle + end);
            }
        }
        return joined;
    }

    private void checkSize(int alternatives) {
        if (alternatives > MOST_ALTERNATIVES || made > MOST_CHARACTERS) {
            throw new Failure(
                    400, "the pattern " + quote(text) + " has too many alternatives; send them in several requests");
        }
    }

    private boolean take(String next) {
        boolean found = text.startsWith(next, at);
        at += found ? next.length() : 0;
        return found;
    }

    private Failure refuse(String cause) {
        return refuse(text, cause, "write it as a list of plain alternatives, such as (a|b)");
    }

    /** Returns the refusal of an expression that would have to be run. */
    static Failure refuse(String expression, String cause, String remedy) {
        return new Failure(
                400,
                "the pattern " + quote(expression) + " " + cause + ", and Gangway runs no regular expression; "
                        + remedy);
    }

    private static String quote(String expression) {
        return "\"" + Octets.text(expression.length() > 200 ? expression.substring(0, 200) + "..." : expression) + "\"";
    }
}
