package dev.gangway.pgi.run;

import dev.gangway.api.site.Limits;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Bounds the includes that ask this site's routes for a URL. The answer may be another page, with a tree and limits of its own, so
 * each request under way is noted here with the URLs that have led to it. Any thread may use it.
 */
@SuppressWarnings("CollectionUndefinedEquality") // A future is equal to itself alone, which is what is wanted.
public final class IncludeAncestry {
    private final Supplier<Limits> limits;

    /** The key is a request's {@link Request#ended} future, because all copies of the request share that. */
    private final Map<Object, Ancestors> underWay = new ConcurrentHashMap<>();

    /** The URLs that have led to a request, from the visitor's own on, and the number of includes by URL on that visitor's whole page. */
    private record Ancestors(List<String> urls, AtomicInteger count) {}

    public IncludeAncestry(Supplier<Limits> limits) {
        this.limits = limits;
    }

    /** Notes that {@code page} asks for {@code include}. It throws a {@link Failure} if the includes form a loop or exceed the limits. */
    public void include(Request page, Request include) {
        Ancestors outer = underWay.get(page.ended());
        if (outer == null) {
            outer = new Ancestors(List.of(page.isGetOrHead() ? spell(page) : ""), new AtomicInteger());
            note(page, outer);
        }
        String url = spell(include);
        Limits most = limits.get();
        if (outer.urls().contains(url)) {
            throw new Failure(502, Octets.text(url) + " includes itself; break the loop");
        } else if (outer.urls().size() > most.depth()) {
            throw new Failure(
                    502, "includes by URL nest over " + most.depth() + " deep; break the loop, or raise limits.depth");
        } else if (outer.count().incrementAndGet() > most.includes()) {
            throw new Failure(502, "the page has over " + most.includes() + " includes by URL; raise limits.includes");
        }
        note(
                include,
                new Ancestors(
                        Stream.concat(outer.urls().stream(), Stream.of(url)).toList(), outer.count()));
    }

    /** Notes that {@code copy} is made in place of {@code request}. */
    public void replace(Request request, Request copy) {
        Ancestors same = underWay.get(request.ended());
        if (same != null) {
            note(copy, same);
        }
    }

    private void note(Request request, Ancestors ancestors) {
        CompletableFuture<Void> ended = request.ended();
        underWay.put(ended, ancestors);
        ended.thenRun(() -> underWay.remove(ended));
    }

    private static String spell(Request request) {
        return new RequestTarget(request.path(), request.query()).toString();
    }
}
