package dev.gangway.core.files;

import dev.gangway.api.web.EntityTags;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** A file's entity tag and date, and the conditional requests that use them (RFC 9110, 13.2.2). */
record Validators(String tag, Instant modified) {
    private static final DateTimeFormatter HTTP_DATE = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);

    static Validators of(BasicFileAttributes file) {
        FileTime time = file.lastModifiedTime();
        String tag =
                "\"" + Long.toHexString(time.to(TimeUnit.MICROSECONDS)) + "-" + Long.toHexString(file.size()) + "\"";
        return new Validators(tag, time.toInstant().truncatedTo(ChronoUnit.SECONDS));
    }

    Headers headers() {
        return Headers.of("ETag", tag).with("Last-Modified", HTTP_DATE.format(modified));
    }

    boolean failsPrecondition(Request request) {
        String tags = request.variable("HTTP_IF_MATCH");
        return tags.isEmpty()
                ? date(request, "HTTP_IF_UNMODIFIED_SINCE")
                        .filter(modified::isAfter)
                        .isPresent()
                : !EntityTags.matches(tags.replace("W/" + tag, ""), tag);
    }

    boolean isUnchanged(Request request) {
        String tags = request.variable("HTTP_IF_NONE_MATCH");
        return tags.isEmpty()
                ? date(request, "HTTP_IF_MODIFIED_SINCE")
                        .filter(since -> !modified.isAfter(since))
                        .isPresent()
                : EntityTags.matches(tags, tag);
    }

    boolean allowsRange(Request request) {
        String condition = request.variable("HTTP_IF_RANGE");
        return condition.isEmpty()
                || condition.equals(tag)
                || date(request, "HTTP_IF_RANGE").equals(Optional.of(modified));
    }

    private static Optional<Instant> date(Request request, String variable) {
        String text = request.variable(variable);
        try {
            return text.isEmpty()
                    ? Optional.empty()
                    : Optional.of(DateTimeFormatter.RFC_1123_DATE_TIME.parse(text, Instant::from));
        } catch (DateTimeParseException ignoredAsTheRfcAsks) {
            return Optional.empty();
        }
    }
}
