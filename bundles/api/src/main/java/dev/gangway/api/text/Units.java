package dev.gangway.api.text;

import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** Figures as people read them. One that could not be measured is NaN, and reads as a minus sign. */
public final class Units {
    private static final String UNKNOWN = "-";

    private Units() {}

    public static String count(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    /** About three digits, without zeros after the point. */
    public static String number(double value) {
        if (!Double.isFinite(value)) {
            return UNKNOWN;
        }
        String pattern = value >= 100 ? "%,.0f" : value >= 10 ? "%.1f" : "%.2f";
        String digits = String.format(Locale.ROOT, pattern, value);
        return digits.contains(".") ? digits.replaceAll("\\.?0+$", "") : digits;
    }

    public static String bytes(long bytes) {
        int power = Math.min(4, (63 - Long.numberOfLeadingZeros(Math.max(1, bytes))) / 10);
        return number(bytes / Math.pow(1024, power)) + " "
                + List.of("B", "KiB", "MiB", "GiB", "TiB").get(power);
    }

    public static String seconds(double seconds) {
        if (Double.isNaN(seconds)) {
            return UNKNOWN;
        }
        return seconds >= 1 ? number(seconds) + " s" : number(seconds * 1000) + " ms";
    }

    public static String time(Duration time) {
        return seconds(time.toNanos() / 1e9);
    }

    public static String age(Duration age) {
        return Times.format(age.truncatedTo(ChronoUnit.SECONDS));
    }

    public static String percent(double fraction) {
        return Double.isNaN(fraction) ? UNKNOWN : number(fraction * 100) + "%";
    }

    public static String moment(Instant moment) {
        return moment.truncatedTo(ChronoUnit.SECONDS).toString();
    }

    public static String list(Collection<?> items) {
        return items.stream().map(Object::toString).sorted().collect(joining(", "));
    }
}
