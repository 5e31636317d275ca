package dev.gangway.pgi.policy;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.internal.web.CacheOverrides;
import dev.gangway.pgi.cache.CacheKey;
import dev.gangway.pgi.cache.CacheLookup;
import dev.gangway.pgi.cache.CachePolicy;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.cache.Fetched;
import dev.gangway.pgi.cache.Lifetime;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.SharedBody;
import dev.gangway.pgi.wire.StorageRules;
import dev.gangway.pgi.wire.Uncacheable;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The rules of a shared HTTP cache (RFC 9111 and RFC 5861), applied to one request for one URL. */
public final class HttpPolicy implements CachePolicy<Output> {
    /** A stale response that has a validator is kept for this long, so that the source can be asked whether it has changed. */
    private static final Duration KEPT_TO_REVALIDATE = Duration.ofHours(1);

    /** This value of Range asks for every byte. */
    public static final String WHOLE_RANGE = "bytes=0-";

    private final HttpSource source;
    private @Nullable HttpKey url;

    public HttpPolicy(HttpSource source) {
        this.source = source;
    }

    /** Whether every visitor who asks for the URL gets this same response, and is allowed to. */
    public static boolean isSameForAll(CacheResult<Output> result) {
        OutputHead head = result.value().head();
        List<String> vary = head.http().rules().vary();
        return result.uncached() == null
                && !head.saysPrivate()
                && (vary.isEmpty() || Collections.disjoint(vary, Storability.CREDENTIALS));
    }

    @Override
    public Optional<Miss> objection() {
        Optional<Miss> own = source.objection();
        return own.isEmpty()
                        && (Storability.has(source, "HTTP_IF_MATCH")
                                || Storability.has(source, "HTTP_IF_UNMODIFIED_SINCE"))
                ? Optional.of(Uncacheable.PRECONDITION.miss())
                : own;
    }

    @Override
    public HttpKey key() {
        if (url == null) {
            // A known visitor must not get a copy that was stored only because its visitor was a stranger.
            url = isDeniedLifetime() ? source.key().forKnownVisitors() : source.key();
        }
        return url;
    }

    /** Whether the settings have a {@code lifetime}, and this request may not have it because it says who its visitor is. */
    private boolean isDeniedLifetime() {
        return source.overrides().lifetime() > 0 && isPersonal();
    }

    @Override
    public Optional<CacheKey> variantKey(Output response) {
        List<String> vary = rules(response).vary();
        return vary.isEmpty() ? Optional.empty() : Optional.of(key().variant(vary, source));
    }

    @Override
    public Output index(Output variant) {
        OutputHead vary = OutputHead.ofHttp(200, "OK", variant.head().http().varyAlone(), false, 0);
        return new Output.Whole(vary, TextSlice.of(new byte[0]), false);
    }

    /** A request whose own response could not be stored would renew nothing, so it is not given the stale one. */
    @Override
    public boolean mayServeWhileRenewing(Output stale, long overdue) {
        return overdue < TimeUnit.SECONDS.toNanos(rules(stale).whileRenewing())
                && Storability.ofRequest(rules(stale), source).isEmpty();
    }

    @Override
    public boolean mayServeOnError(Output stale, long overdue) {
        return overdue < TimeUnit.SECONDS.toNanos(rules(stale).onError());
    }

    /** A range of something unknown is passed on as it is, since the whole may be far too large to fetch. A player's first range is the whole. */
    @Override
    public boolean mayShareFetch(boolean hasStale) {
        return hasStale
                || !Storability.has(source, "HTTP_RANGE")
                || (source.largestForRanges() > 0 && WHOLE_RANGE.equals(source.variable("HTTP_RANGE")));
    }

    @Override
    public boolean isPersonal() {
        return Storability.isIdentified(source);
    }

    @Override
    public CompletableFuture<Output> pass() {
        return ask(new HttpSource.Question(HttpSource.Purpose.AS_SENT, Map.of(), head -> false, false));
    }

    private CompletableFuture<Output> ask(HttpSource.Question question) {
        long asked = source.loop().nanoTime();
        return source.ask(question).thenApply(output -> {
            OutputHead head = amended(output.head());
            // The Age that another cache states counts from the request, and not from the answer (RFC 9111, section
            // 4.2.3).
            return output.withHead(head.headers().first("age").isPresent() ? head.madeAt(asked) : head);
        });
    }

    /** Returns a head from the source as the settings amend it. */
    private OutputHead amended(OutputHead head) {
        CacheOverrides overrides = isDeniedLifetime() ? source.overrides().withoutLifetime() : source.overrides();
        return overrides.equals(CacheOverrides.NONE)
                ? head
                : head.with(head.http().with(overrides), source.instructs());
    }

    @Override
    public CompletableFuture<Fetched<Output>> fetch(
            CacheLookup.Phase phase, @Nullable Output stale, boolean hasStandIn) {
        HttpSource.Purpose purpose =
                switch (phase) {
                    case LEAD -> HttpSource.Purpose.SHARED;
                    case RENEW -> HttpSource.Purpose.RENEWAL;
                    default -> stale == null ? HttpSource.Purpose.AS_SENT : HttpSource.Purpose.OWN;
                };
        if (purpose == HttpSource.Purpose.AS_SENT && "HEAD".equals(source.variable("REQUEST_METHOD"))) {
            return pass().thenApply(head -> new Fetched<>(
                    head, new Fetched.Refuse(Uncacheable.HEAD_ONLY.miss(), Fetched.Consequence.NONE), false));
        }
        Map<String, String> conditions =
                stale == null ? Map.of() : stale.head().http().conditions();
        Predicate<OutputHead> storable =
                head -> Storability.objection(amended(head), source).isEmpty();
        return ask(new HttpSource.Question(purpose, conditions, storable, hasStandIn))
                .thenApply(answer -> {
                    if (stale == null || conditions.isEmpty() || answer.head().status() != 304) {
                        return fetched(answer);
                    }
                    answer.discard();
                    Output renewed = stale.withHead(stale.head().revalidated(answer.head(), source.instructs()));
                    return new Fetched<>(renewed, decide(renewed), true);
                });
    }

    private Fetched<Output> fetched(Output answer) {
        if (!(answer instanceof Output.Streamed streamed) || streamed.shared() == null) {
            return new Fetched<>(answer, decide(answer), false);
        }
        CompletableFuture<Fetched<Output>> finished = streamed.shared()
                .outcome()
                .thenApply(outcome -> fetched(
                        outcome instanceof SharedBody.Complete complete
                                ? new Output.Whole(answer.head(), TextSlice.of(complete.bytes()), false)
                                : new Output.Streamed(answer.head(), streamed.body())));
        return new Fetched<>(answer, new Fetched.Keep(lifetime(answer.head())), false, finished);
    }

    @Override
    public CompletableFuture<Optional<Output>> join(Output unfinished) {
        SharedBody shared = requireNonNull(((Output.Streamed) unfinished).shared());
        return source.takesUnfinished()
                ? source.join(shared).thenApply(own -> own.map(body -> new Output.Streamed(unfinished.head(), body)))
                : completedFuture(Optional.empty());
    }

    private Fetched.Decision decide(Output response) {
        OutputHead head = response.head();
        Optional<Miss> objection = Storability.objection(head, source)
                .map(miss -> miss.reason() == Uncacheable.NO_LIFETIME && isDeniedLifetime()
                        ? Uncacheable.KNOWN_VISITOR.miss()
                        : miss);
        if (objection.isEmpty() && !(response instanceof Output.Streamed)) {
            return new Fetched.Keep(lifetime(head));
        }
        boolean typical = head.status() < 500 && head.status() != 304 && head.status() != 206;
        return new Fetched.Refuse(
                objection.orElseGet(Uncacheable.NOT_WHOLE::miss),
                typical
                        ? Fetched.Consequence.FETCH_ALONE
                        : isPartOfStorable(head) ? Fetched.Consequence.FETCH_WHOLE : Fetched.Consequence.NONE);
    }

    /** Whether the head is that of a range, and shows that the whole is small enough to store and may be stored. */
    private boolean isPartOfStorable(OutputHead head) {
        return head.http().wholeLength().orElse(Long.MAX_VALUE) <= source.largestForRanges()
                && Storability.objection(head.with(head.http().ofWhole(), source.instructs()), source)
                        .isEmpty();
    }

    private Lifetime lifetime(OutputHead head) {
        StorageRules rules = head.http().rules();
        Duration fresh = Duration.ofSeconds(rules.lifetime() - rules.age())
                .minus(head.age(source.loop().nanoTime()));
        Duration stale = Duration.ofSeconds(Math.max(rules.whileRenewing(), rules.onError()));
        if (!head.http().conditions().isEmpty()) {
            // A response that is already stale when it comes is still kept for the whole of KEPT_TO_REVALIDATE.
            stale = Collections.max(List.of(stale, KEPT_TO_REVALIDATE, KEPT_TO_REVALIDATE.minus(fresh)));
        }
        return new Lifetime(Optional.of(fresh), Optional.empty(), List.of(), stale, Set.of());
    }

    private static StorageRules rules(Output response) {
        return response.head().http().rules();
    }
}
