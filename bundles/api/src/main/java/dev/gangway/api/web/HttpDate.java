package dev.gangway.api.web;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The dates of HTTP headers (RFC 9110, 5.6.7). */
public final class HttpDate {
    private static final DateTimeFormatter WRITTEN = inUtc(pattern("EEE, dd MMM yyyy HH:mm:ss 'GMT'"));

    /** Today's form, RFC 850's, asctime's, and that of {@code date -u}, which shell scripts print. */
    private static final List<DateTimeFormatter> READ = List.of(
            DateTimeFormatter.RFC_1123_DATE_TIME,
            inUtc(pattern("EEEE, dd-MMM-")
                    .appendValueReduced(ChronoField.YEAR, 2, 4, 1970)
                    .appendPattern(" HH:mm:ss 'GMT'")),
            inUtc(pattern("EEE MMM [ ]d HH:mm:ss ['UTC ']['GMT ']yyyy")));

    private HttpDate() {}

    public static String format(Instant time) {
        return WRITTEN.format(time);
    }

    public static Optional<Instant> parse(String text) {
        for (int i = 0; i < READ.size() && !text.isEmpty(); i++) {
            try {
                return Optional.of(READ.get(i).parse(text, Instant::from));
            } catch (DateTimeParseException another) {
                // The next form may fit.
            }
        }
        return Optional.empty();
    }

    private static DateTimeFormatterBuilder pattern(String pattern) {
        return new DateTimeFormatterBuilder().appendPattern(pattern);
    }

    private static DateTimeFormatter inUtc(DateTimeFormatterBuilder form) {
        return form.toFormatter(Locale.US).withZone(ZoneOffset.UTC);
    }
}
