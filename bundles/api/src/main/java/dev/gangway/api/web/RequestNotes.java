package dev.gangway.api.web;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.site.Route;
import dev.gangway.api.status.CacheMiss;
import dev.gangway.api.status.Trace;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a handler knows of a request that the logs may want. It is asked for on the request's loop, as the request ends. */
public final class RequestNotes {
    private volatile Source source = () -> "";
    private volatile @Nullable Route route;

    private volatile @Nullable Request origin;

    /** This is null unless an operator has asked for a trace. */
    private volatile @Nullable List<Trace> trace;

    /** A handler's answers. Neither is asked for unless a log needs it. */
    public interface Source {
        /** What the request waited for longest, such as {@code cgi-bin/search} or {@code porthole news at layout/news}. */
        String awaited();

        /** How many fragments of a page had each verdict. */
        default Map<Trace.Verdict, Integer> verdicts() {
            return Map.of();
        }

        /** How many of the response's parts came from the cache, or from a fetch that another request had begun. */
        default int hits() {
            return 0;
        }

        /** Why each of the other parts had to be made. Templates and parts that failed are not among them. */
        default List<CacheMiss> misses() {
            return List.of();
        }
    }

    /** Notes the route that takes the request. It remains the request's route through a local redirect or an error page. */
    public void routedTo(Route taker) {
        if (route == null) {
            route = taker;
        }
    }

    /** Returns the route that took the request, if one did. */
    public Optional<Route> route() {
        return Optional.ofNullable(route);
    }

    /** Notes the request as its listener made it, before any step has changed it. */
    public void arrivedAs(Request first) {
        origin = first;
    }

    /** Returns the visitor's request as its listener made it, which shows who the visitor is. */
    public Optional<Request> origin() {
        return Optional.ofNullable(origin);
    }

    /** Returns the notes for another request that is made on this visitor's behalf. They have this origin, and are otherwise empty. */
    public RequestNotes forPart() {
        RequestNotes part = new RequestNotes();
        part.origin = origin;
        return part;
    }

    /** Replaces what an earlier handler of the request had to say. */
    public void from(Source latest) {
        source = latest;
    }

    public Source read() {
        return source;
    }

    /** Asks the request's steps to record how they make the response. */
    public void startTrace() {
        trace = List.of();
    }

    public boolean isTraced() {
        return trace != null;
    }

    /** Adds to the trace, which must have been started. */
    public void addTrace(List<Trace> runs) {
        trace = Stream.concat(trace().stream(), runs.stream()).toList();
    }

    public List<Trace> trace() {
        return requireNonNull(trace);
    }
}
