package dev.gangway.pgi.porthole;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.site.Limits;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Makes the includes that have {@code pgi-src}: it asks this site's routes for the URL, as the page's visitor. */
final class RouteInclude implements Producer {
    private static final Pattern ORIGIN = Pattern.compile("^(?:[A-Za-z][A-Za-z0-9+.-]*:)?//[^/?]*/?");

    /** What is about the page's own bytes, or would make this look like a redirect. */
    private static final Pattern WITHHELD = Pattern.compile(
            "HTTP_(RANGE|IF_.*|ACCEPT_ENCODING|EXPECT|TRANSFER_ENCODING)|REDIRECT_(URL|STATUS|QUERY_STRING)");

    private final Router router;
    private final Supplier<Limits> limits;
    /** How each request under way came about, by its {@link Request#ended}, which all copies of a request share. */
    private final Map<Object, Ancestry> ancestries = new ConcurrentHashMap<>();

    /** The URLs from the visitor's own on, and how many have been included for that visitor's page in all. */
    private record Ancestry(List<String> urls, AtomicInteger count) {}

    RouteInclude(Router router, Supplier<Limits> limits) {
        this.router = router;
        this.limits = limits;
    }

    @Override
    @SuppressWarnings("CollectionUndefinedEquality") // A future is equal to itself alone, which is what is wanted.
    public CompletableFuture<Response> run(Run run) {
        Request page = run.page().visitorsRequest();
        String url = resolve(page.path(), run.environment().position().source().orElseThrow());
        Request redirected = page.redirectedTo(url, 200);
        Map<String, String> variables = new HashMap<>(redirected.variables());
        variables.keySet().removeIf(WITHHELD.asMatchPredicate());
        variables.put("REQUEST_METHOD", "GET");
        Request request = new Request(
                redirected.path(), variables, Bytes.empty(), run.loop(), run.over(), run.memory(), Optional.empty());
        Ancestry outer = ancestries.get(page.ended());
        if (outer == null) {
            outer = run.page()
                    .keep(this, Ancestry.class, () -> new Ancestry(List.of(spell(page)), new AtomicInteger()));
        }
        ancestries.put(run.over(), extend(outer, spell(request)));
        run.over().thenRun(() -> ancestries.remove(run.over()));
        return run.loop()
                .resume(Futures.attempt(() -> router.dispatch(request)))
                .handle((response, thrown) -> {
                    if (thrown != null) {
                        Failure failure = Failure.from(thrown, 502);
                        throw new Failure(failure.status(), Octets.text(url) + ": " + failure.getMessage());
                    }
                    run.over().thenRun(response.body()::close);
                    return response.withHeaders(
                            OutputHead.withoutInstructions(RunAsRequest.folded(response.headers())));
                });
    }

    /** Markup never chooses a host: a whole URL gives only its path and query. */
    private static String resolve(String pagePath, String source) {
        String url = ORIGIN.matcher(source.replaceFirst("(?s)#.*", "")).replaceFirst("/");
        String base = url.startsWith("/")
                ? ""
                : url.startsWith("?") ? pagePath : pagePath.substring(0, pagePath.lastIndexOf('/') + 1);
        StringBuilder escaped = new StringBuilder(Percent.encodePath(base));
        url.chars()
                .forEach(c -> escaped.append(
                        c > ' ' && c < 0x7f ? Character.toString(c) : Percent.encode(Character.toString(c))));
        return escaped.toString();
    }

    private static String spell(Request request) {
        return request.query().isEmpty() ? request.path() : request.path() + "?" + request.query();
    }

    private Ancestry extend(Ancestry outer, String url) {
        Limits most = limits.get();
        if (outer.urls().contains(url)) {
            throw new Failure(502, Octets.text(url) + " includes itself; break the loop");
        } else if (outer.urls().size() > most.depth()) {
            throw new Failure(
                    502, "pgi-src nests over " + most.depth() + " deep; break the loop, or raise limits.depth");
        } else if (outer.count().incrementAndGet() > most.includes()) {
            throw new Failure(
                    502, "the page has over " + most.includes() + " includes by pgi-src; raise limits.includes");
        }
        return new Ancestry(Stream.concat(outer.urls().stream(), Stream.of(url)).toList(), outer.count());
    }

    @Override
    public boolean mayInclude() {
        return false;
    }

    @Override
    public boolean makesDocuments() {
        return true;
    }

    @Override
    public String kind() {
        return "route";
    }
}
