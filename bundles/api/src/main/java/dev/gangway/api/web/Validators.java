package dev.gangway.api.web;

import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** A representation's entity tag and date, and the conditional requests that use them (RFC 9110, 13.2.2). */
public record Validators(Optional<String> tag, Optional<Instant> modified) {
    /** The variables that ask for only a part of a response, or for none of it. */
    public static final List<String> CONDITIONS = List.of(
            "HTTP_RANGE",
            "HTTP_IF_RANGE",
            "HTTP_IF_MATCH",
            "HTTP_IF_NONE_MATCH",
            "HTTP_IF_MODIFIED_SINCE",
            "HTTP_IF_UNMODIFIED_SINCE");

    public static Validators of(BasicFileAttributes file) {
        FileTime time = file.lastModifiedTime();
        String tag =
                "\"" + Long.toHexString(time.to(TimeUnit.MICROSECONDS)) + "-" + Long.toHexString(file.size()) + "\"";
        return new Validators(Optional.of(tag), Optional.of(time.toInstant().truncatedTo(ChronoUnit.SECONDS)));
    }

    /** Those that a response states. */
    public static Validators of(Headers response) {
        return new Validators(
                response.first("ETag").filter(tag -> !tag.isEmpty()),
                response.first("Last-Modified").flatMap(HttpDate::parse));
    }

    /** Whether a request could be answered with 304 at all. */
    public static boolean isConditional(Request request) {
        return request.isGetOrHead()
                && !(request.variable("HTTP_IF_NONE_MATCH").isEmpty()
                        && request.variable("HTTP_IF_MODIFIED_SINCE").isEmpty());
    }

    public Headers headers() {
        Headers tagged = tag.map(value -> Headers.of("ETag", value)).orElse(Headers.NONE);
        return modified.map(time -> tagged.with("Last-Modified", HttpDate.format(time)))
                .orElse(tagged);
    }

    /** Whether the answer is 412. */
    public boolean failsPrecondition(Request request) {
        String tags = request.variable("HTTP_IF_MATCH");
        return tags.isEmpty()
                ? isModifiedAfter(request, "HTTP_IF_UNMODIFIED_SINCE").orElse(false)
                : !isAmong(tags.replaceAll("W/\"[^\"]*\"", ""));
    }

    /** Whether the answer to a GET or a HEAD is 304. */
    public boolean isUnchanged(Request request) {
        String tags = request.variable("HTTP_IF_NONE_MATCH");
        return tags.isEmpty()
                ? !isModifiedAfter(request, "HTTP_IF_MODIFIED_SINCE").orElse(true)
                : isAmong(tags);
    }

    public boolean allowsRange(Request request) {
        String condition = request.variable("HTTP_IF_RANGE");
        return condition.isEmpty()
                || (tag.equals(Optional.of(condition)) && !condition.startsWith("W/"))
                || (modified.isPresent() && HttpDate.parse(condition).equals(modified));
    }

    /** A tag without its quotes, as scripts make them, could be part of another, so it must be the whole header. */
    private boolean isAmong(String tags) {
        String opaque = tag.map(value -> value.startsWith("W/") ? value.substring(2) : value)
                .orElse("");
        boolean quoted = opaque.length() > 1 && opaque.startsWith("\"") && opaque.endsWith("\"");
        return quoted ? EntityTags.matches(tags, opaque) : tags.equals("*") || tag.equals(Optional.of(tags));
    }

    /** Nothing if either date is missing or malformed. */
    private Optional<Boolean> isModifiedAfter(Request request, String variable) {
        return HttpDate.parse(request.variable(variable)).flatMap(since -> modified.map(time -> time.isAfter(since)));
    }
}
