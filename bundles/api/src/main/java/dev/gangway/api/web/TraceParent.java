package dev.gangway.api.web;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code traceparent} header of W3C Trace Context. Gangway logs its trace id, and passes the header on as it came. */
public final class TraceParent {
    /** The key under which a log event carries the trace id. */
    public static final String LOG_KEY = "trace_id";

    /** The version is never ff, neither id is all zeros, and only a version after 00 may have more fields. */
    private static final Pattern HEADER = Pattern.compile(
            "(?!ff|00.{53}.)[0-9a-f]{2}-(?!0{32})([0-9a-f]{32})-(?!0{16})[0-9a-f]{16}-[0-9a-f]{2}(?:-.*)?");

    private TraceParent() {}

    /** Returns the trace id in the value of the header, unless that value is malformed. */
    public static Optional<String> traceId(String header) {
        Matcher fields = HEADER.matcher(header);
        return fields.matches() ? Optional.of(fields.group(1)) : Optional.empty();
    }
}
