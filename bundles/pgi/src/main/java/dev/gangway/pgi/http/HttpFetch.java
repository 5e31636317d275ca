package dev.gangway.pgi.http;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.cache.UncacheableKeys;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.sales.Lifetime;
import dev.gangway.pgi.wire.StorageRules;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The getting of one URL by HTTP's rules: from the cache, from a request that is under way, or from one of its own. It all happens on
 * the request's loop.
 *
 * <p>A response that varies is kept under its variant's key. The URL's own key then holds an empty product that has only its Vary.
 */
public final class HttpFetch {
    /** How long a stale response is kept for the sake of its validators. */
    private static final Duration KEPT_TO_REVALIDATE = Duration.ofHours(1);

    /** The first wait may only show what the URL varies by. After the second, nobody is served one by one. */
    private static final int MOST_WAITS = 2;

    private final ProductCache cache;
    private final UncacheableKeys uncacheable;
    private final HttpSource source;
    private final HttpKey url;

    private HttpKey key;
    private ProductCache.@Nullable Found stale;
    private long staleSeen;
    private String forwarded = "";
    private int waits;

    public HttpFetch(ProductCache cache, UncacheableKeys uncacheable, HttpSource source, HttpKey url) {
        this.cache = cache;
        this.uncacheable = uncacheable;
        this.source = source;
        this.url = url;
        this.key = url;
    }

    /** Asks the source, and leaves the cache out of it. {@code forwarded} is as in {@link HttpResult}. */
    public static CompletableFuture<HttpResult> bypass(HttpSource source, String forwarded, String why) {
        return source.awaitOwn(Futures.attempt(() ->
                        source.ask(new HttpSource.Question(HttpSource.Purpose.AS_SENT, Map.of(), head -> false, false)))
                .thenApply(output -> new HttpResult(output, Trace.Verdict.UNCACHED, forwarded, why, 0)));
    }

    /** The response to a GET or a HEAD. */
    public CompletableFuture<HttpResult> get() {
        if (Storability.has(source, "HTTP_IF_MATCH") || Storability.has(source, "HTTP_IF_UNMODIFIED_SINCE")) {
            return bypass(source, "request", "the request has a condition that no cache can judge");
        }
        HttpResult hit = lookUp();
        cache.count(hit != null);
        return hit != null ? completedFuture(hit) : Futures.attempt(this::miss).exceptionally(this::standIn);
    }

    private @Nullable HttpResult lookUp() {
        key = url;
        ProductCache.Found found = cache.peek(url);
        boolean varies = found != null && !rules(found).vary().isEmpty();
        if (found != null && varies) {
            key = url.variant(rules(found).vary(), source);
            found = cache.peek(key);
        }
        if (found != null && found.fresh()) {
            return new HttpResult(
                    found.output(),
                    waits == 0 ? Trace.Verdict.HIT : Trace.Verdict.SHARED,
                    forwarded,
                    "",
                    found.overdue());
        }
        stale = found;
        staleSeen = source.now();
        // A request whose response could not be kept would renew nothing.
        if (found != null
                && found.overdue() < TimeUnit.SECONDS.toNanos(rules(found).whileRenewing())
                && Storability.ofRequest(rules(found), source).isEmpty()) {
            renew();
            return new HttpResult(
                    found.output(), Trace.Verdict.STALE, "", "it is being asked for again", found.overdue());
        }
        forwarded = found != null ? "stale" : varies ? "vary-miss" : "uri-miss";
        return null;
    }

    private void renew() {
        cache.share(key, Lifetime.NONE).lead().ifPresent(lead -> ask(HttpSource.Purpose.RENEWAL, lead)
                .whenComplete((result, thrown) -> {
                    if (thrown == null) {
                        result.output().discard();
                    } else {
                        source.reportHidden(Failure.from(thrown, 502));
                    }
                }));
    }

    private CompletableFuture<HttpResult> miss() {
        boolean unstorable = uncacheable.find(key) != null;
        if (stale == null && (unstorable || Storability.has(source, "HTTP_RANGE"))) {
            return source.awaitOwn(ask(HttpSource.Purpose.AS_SENT, cache.begin(key)));
        } else if (unstorable || waits == MOST_WAITS) {
            return source.awaitOwn(ask(HttpSource.Purpose.OWN, cache.begin(key)));
        }
        ProductCache.Share share = cache.share(key, Lifetime.NONE);
        if (share.lead().isPresent()) {
            return source.awaitOwn(ask(HttpSource.Purpose.SHARED, share.lead().get()));
        }
        waits++;
        return source.awaitOther(share).thenCompose(ended -> {
            HttpResult hit = lookUp();
            return hit != null ? completedFuture(hit) : miss();
        });
    }

    private CompletableFuture<HttpResult> ask(HttpSource.Purpose purpose, ProductCache.PendingProduct pending) {
        Map<String, String> conditions =
                stale == null ? Map.of() : stale.output().head().http().conditions();
        boolean headOnly = purpose == HttpSource.Purpose.AS_SENT && "HEAD".equals(source.variable("REQUEST_METHOD"));
        HttpSource.Question question = new HttpSource.Question(
                purpose,
                conditions,
                head -> !headOnly && Storability.objection(head, source).isEmpty(),
                purpose == HttpSource.Purpose.RENEWAL || mayStandIn());
        return Futures.attempt(() -> source.ask(question))
                .thenApply(output -> headOnly
                        ? uncached(output, "only its head was asked for")
                        : take(output, !conditions.isEmpty(), pending))
                .whenComplete((result, thrown) -> {
                    // What fails for a known visitor may well succeed for the next.
                    if (thrown == null || Storability.isIdentified(source)) {
                        pending.end();
                    } else {
                        pending.fail(Failure.from(thrown, 502));
                    }
                });
    }

    private HttpResult take(Output answer, boolean conditional, ProductCache.PendingProduct pending) {
        int status = answer.head().status();
        if (status >= 500 && mayStandIn()) {
            answer.discard();
            throw new Failure(502, "it answered with status " + status);
        } else if (status != 304 || !conditional) {
            return keep(answer, pending, "");
        }
        answer.discard();
        Output old = requireNonNull(stale).output();
        forwarded = "stale; fwd-status=304";
        return keep(
                old.withHead(old.head().revalidated(answer.head(), source.instructs())),
                pending,
                "it was stale, and has not changed");
    }

    private HttpResult keep(Output output, ProductCache.PendingProduct pending, String revalidation) {
        OutputHead head = output.head();
        Optional<String> objection = Storability.objection(head, source);
        if (objection.isPresent() || output instanceof Output.Streamed) {
            if (head.status() < 500 && head.status() != 304 && head.status() != 206) {
                uncacheable.remember(key, UncacheableKeys.Reason.NOT_STORABLE);
                if (stale != null && !Storability.isIdentified(source)) {
                    pending.discard();
                }
            }
            return uncached(output, objection.orElse("it is over limits.fragment, or did not end within its timeout"));
        }
        StorageRules rules = head.http().rules();
        Duration fresh = Duration.ofSeconds(rules.lifetime() - rules.age()).minus(head.age(source.now()));
        Duration kept = Duration.ofSeconds(Math.max(rules.whileRenewing(), rules.onError()));
        if (!head.http().conditions().isEmpty()) {
            kept = Collections.max(List.of(
                    kept, KEPT_TO_REVALIDATE, KEPT_TO_REVALIDATE.minus(fresh.isNegative() ? fresh : Duration.ZERO)));
        }
        HttpKey under = rules.vary().isEmpty() ? url : url.variant(rules.vary(), source);
        if (!pending.put(
                under, output, new Lifetime(Optional.of(fresh), Optional.empty(), List.of(), kept, Set.of()))) {
            return uncached(output, "it was purged, or its lifetime ran out, while it came");
        } else if (!rules.vary().isEmpty()) {
            noteVary(head, fresh.plus(kept), pending);
        }
        // Each visitor has to ask about one that is never fresh, so none should wait for another.
        if (fresh.isNegative() && rules.whileRenewing() == 0) {
            uncacheable.remember(under, UncacheableKeys.Reason.NOT_STORABLE);
        } else {
            uncacheable.forget(under);
        }
        return new HttpResult(
                output, Trace.Verdict.STORED, forwarded, revalidation.isEmpty() ? missed() : revalidation, 0);
    }

    private void noteVary(OutputHead variant, Duration life, ProductCache.PendingProduct pending) {
        Output names = new Output.Whole(
                OutputHead.ofHttp(200, "OK", variant.http().varyAlone(), false, source.now()),
                TextSlice.of(new byte[0]),
                false);
        Duration idle = Collections.max(List.of(life, KEPT_TO_REVALIDATE));
        pending.put(url, names, new Lifetime(Optional.empty(), Optional.of(idle), List.of(), Duration.ZERO, Set.of()));
    }

    private String missed() {
        return switch (forwarded) {
            case "stale" -> "it was stale";
            case "vary-miss" -> "only other variants of it were in the cache";
            default -> "it was not in the cache";
        };
    }

    private HttpResult uncached(Output output, String why) {
        return new HttpResult(output, Trace.Verdict.UNCACHED, forwarded, why, 0);
    }

    private boolean mayStandIn() {
        return stale != null
                && overdue(stale) < TimeUnit.SECONDS.toNanos(rules(stale).onError());
    }

    private HttpResult standIn(Throwable thrown) {
        if (!mayStandIn()) {
            throw new CompletionException(Futures.cause(thrown));
        }
        Failure failure = Failure.from(thrown, 502);
        source.reportHidden(failure);
        ProductCache.Found old = requireNonNull(stale);
        return new HttpResult(old.output(), Trace.Verdict.STALE, "stale", failure.getMessage(), overdue(old));
    }

    private long overdue(ProductCache.Found old) {
        return old.overdue() + source.now() - staleSeen;
    }

    private static StorageRules rules(ProductCache.Found found) {
        return found.output().head().http().rules();
    }
}
