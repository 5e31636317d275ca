package dev.gangway.api.web;

import dev.gangway.api.status.Trace;
import java.util.Map;

/** What a handler knows of a request that the logs may want. It is asked for on the request's loop, as the request ends. */
public final class RequestNotes {
    private volatile Source source = () -> "";

    /** A handler's answers. Neither is asked for unless a log needs it. */
    public interface Source {
        /** What the request waited for longest, such as {@code cgi-bin/search} or {@code porthole news at layout/news}. */
        String awaited();

        /** How many fragments of a page had each verdict. */
        default Map<Trace.Verdict, Integer> verdicts() {
            return Map.of();
        }
    }

    /** Replaces what an earlier handler of the request had to say. */
    public void from(Source latest) {
        source = latest;
    }

    public Source read() {
        return source;
    }
}
