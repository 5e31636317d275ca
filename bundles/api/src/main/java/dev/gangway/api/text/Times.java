package dev.gangway.api.text;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as people write them: {@code 90}, {@code 500ms}, {@code 30s}, {@code 5m}, {@code 1h30m}, {@code 2d}. */
public final class Times {
    private static final Pattern TERM = Pattern.compile("(\\d{1,9})(ms|s|m|h|d)");
    private static final Duration LONGEST = Duration.ofDays(36_500);

    private Times() {}

    /** The time that {@code text} names, if it names one of a century or less. A bare number is seconds. */
    public static Optional<Duration> parse(String text) {
        String terms = text.matches("\\d+") ? text + "s" : text;
        Matcher term = TERM.matcher(terms);
        Duration total = Duration.ZERO;
        int at = 0;
        do {
            if (!term.region(at, terms.length()).lookingAt()) {
                return Optional.empty();
            }
            total = total.plus(Long.parseLong(term.group(1)), unit(term.group(2)));
            at = term.end();
        } while (at < terms.length());
        return total.compareTo(LONGEST) > 0 ? Optional.empty() : Optional.of(total);
    }

    /** A spelling that {@link #parse} reads back, to the millisecond. */
    public static String format(Duration time) {
        StringBuilder out = new StringBuilder();
        long rest = time.toMillis();
        for (String name : List.of("d", "h", "m", "s", "ms")) {
            long size = unit(name).getDuration().toMillis();
            if (rest >= size) {
                out.append(rest / size).append(name);
                rest %= size;
            }
        }
        return out.isEmpty() ? "0s" : out.toString();
    }

    private static ChronoUnit unit(String name) {
        return switch (name) {
            case "ms" -> ChronoUnit.MILLIS;
            case "s" -> ChronoUnit.SECONDS;
            case "m" -> ChronoUnit.MINUTES;
            case "h" -> ChronoUnit.HOURS;
            default -> ChronoUnit.DAYS;
        };
    }
}
