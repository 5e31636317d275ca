package dev.gangway.pgi.http;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.internal.web.CacheOverrides;
import dev.gangway.internal.web.SessionCookie;
import dev.gangway.pgi.cache.CacheLookup;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.cache.Requester;
import dev.gangway.pgi.policy.HttpKey;
import dev.gangway.pgi.policy.HttpPolicy;
import dev.gangway.pgi.policy.HttpSource;
import dev.gangway.pgi.policy.PrivateRequests;
import dev.gangway.pgi.policy.Storability;
import dev.gangway.pgi.run.IncludedRequest;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.run.SharedBody;
import dev.gangway.pgi.session.Languages;
import dev.gangway.pgi.session.VisitorSnapshot;
import dev.gangway.pgi.wire.Uncacheable;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * One visitor's request for one URL of a route.
 *
 * @param handler what answers the request if the cache cannot
 * @param included whether an ESI tag asks for the URL, and not the visitor. The response to such a request is never a stream.
 * @param visitor the visitor's preferons when this request was made
 * @param cookies the Cookie header at that time
 * @param privacy why the {@code cookies} setting keeps the request from the cache, if it does
 */
public record UrlRequest(
        UrlFetcher fetcher,
        UpstreamState state,
        Handler handler,
        String target,
        boolean included,
        VisitorSnapshot visitor,
        String cookies,
        Optional<Miss> privacy)
        implements HttpSource, Requester {
    private static final Logger LOG = LoggerFactory.getLogger(UrlRequest.class);

    UrlRequest(UrlFetcher fetcher, UpstreamState state, Handler handler, String target, boolean included) {
        this(
                fetcher,
                state,
                handler,
                target,
                included,
                fetcher.visitor().snapshot(),
                fetcher.visitor().inCookies(fetcher.request().variable("HTTP_COOKIE")),
                PrivateRequests.reason(
                        state.overrides(),
                        fetcher.request(),
                        fetcher.visitor(),
                        fetcher.visitor().personalPreferons()));
    }

    public CompletableFuture<CacheResult<Output>> fetch() {
        return new CacheLookup<>(fetcher.routes.cache, new HttpPolicy(this), this).start();
    }

    @Override
    public Optional<Miss> objection() {
        Request request = fetcher.request();
        if (!included && !request.isGetOrHead()) {
            return Optional.of(Uncacheable.METHOD.miss(Octets.text(request.method())));
        } else if (!included && request.body().length() > 0) {
            return Optional.of(Uncacheable.REQUEST_BODY.miss());
        } else if (!included && request.asksForWebSocket()) {
            return Optional.of(Uncacheable.WEBSOCKET.miss());
        }
        return state.upstream().stores()
                ? privacy
                : Optional.of((state.speaksHttp() ? Uncacheable.ROUTE_SETTING : Uncacheable.ROUTE_KIND).miss());
    }

    @Override
    public CacheOverrides overrides() {
        return privacy.isEmpty() && (included || fetcher.request().isGetOrHead())
                ? state.overrides()
                : CacheOverrides.NONE;
    }

    @Override
    public long largestForRanges() {
        return fetcher.routes.runs.limits().get().fragment();
    }

    @Override
    public boolean takesUnfinished() {
        String range = fetcher.request().variable("HTTP_RANGE");
        return !included && (range.isEmpty() || range.equals(HttpPolicy.WHOLE_RANGE));
    }

    @Override
    public CompletableFuture<Optional<Body>> join(SharedBody body) {
        return loop().resume(body.join()).thenApply(joined -> {
            joined.ifPresent(own -> fetcher.request().ended().thenRun(own::close));
            return joined;
        });
    }

    @Override
    public HttpKey key() {
        if (state.upstream().getsPreferons() && visitor.language().isPresent()) {
            fetcher.visitor().requireSessionFor(Languages.PREFIX);
        }
        String spelled = included ? target : otherSpelling();
        String hints = state.upstream().getsPreferons()
                ? HttpKey.withLanguage(fetcher.hints, visitor.language())
                : fetcher.hints;
        return new HttpKey(
                state.version(),
                HttpKey.Role.ROUTE,
                fetcher.origin,
                target,
                spelled.equals(target) ? hints : hints + spelled);
    }

    /** Returns the value of PGI_PREFERONS that the source is given. Unlike {@link #variable}, it has the language, which is part of the key. */
    @Nullable
    String preferons() {
        return state.upstream().getsPreferons() ? RunEnvironment.spell(visitor.preferons()) : null;
    }

    /**
     * What the source sees of the URL beside {@link #target}, and so is part of the key. A CGI program sees it as it was spelled, and any
     * source sees the script and the query that the front end has rewritten it to.
     */
    private String otherSpelling() {
        Request request = fetcher.request();
        String routed = request.target();
        if (state.upstream().getsPreferons()) {
            return routed;
        }
        return (routed.equals(target) ? "" : routed + " ") + request.variable("REQUEST_URI");
    }

    @Override
    public @Nullable String variable(String name) {
        Request request = fetcher.request();
        if (name.equals("HTTP_COOKIE")) {
            String given = overrides()
                    .filterCookies(state.upstream().getsPreferons() ? SessionCookie.strip(cookies) : cookies);
            return given.isEmpty() ? null : given;
        } else if (name.equals("PGI_PREFERONS")) {
            // A CGI program is not given the preferons, but it sees the variables in which the front end names the
            // user.

            return RunEnvironment.spell(
                    state.upstream().getsPreferons()
                            ? visitor.personal()
                            : fetcher.visitor().namedPreferons());
        } else if (fetcher.visitor().isToldByPreferons(name)) {
            return null;
        } else if (included && name.equals("REQUEST_METHOD")) {
            return "GET";
        }
        return included && IncludedRequest.lacks(name)
                ? null
                : request.variables().get(name);
    }

    @Override
    public CompletableFuture<Output> ask(Question question) {
        boolean lacksPreferons =
                state.upstream().getsPreferons() && fetcher.visitor().isUnread();
        if (lacksPreferons && question.purpose() == Purpose.AS_SENT) {
            fetcher.visitor().requireSession();
        }
        Supplier<CompletableFuture<Output>> call = () -> new HandlerCall(this, question).start();
        CompletableFuture<Output> answer = included ? fetcher.inTurn(call) : call.get();
        return lacksPreferons ? answer.thenApply(output -> onlyIfForEveryone(output, question)) : answer;
    }

    /** The back end was not told the preferons of a session that cannot be read. Its response is a guess, unless it says that it is for everyone. */
    private Output onlyIfForEveryone(Output response, Question question) {
        OutputHead head = response.head();
        boolean confirms = head.status() == 304 && !question.conditions().isEmpty();
        if (!(confirms || question.storable().test(head))
                || head.http().rules().vary().contains("PGI_PREFERONS")) {
            response.discard();
            fetcher.visitor().requireSession();
        }
        return response;
    }

    @Override
    public boolean instructs() {
        return false;
    }

    @Override
    public Loop loop() {
        return fetcher.request().loop();
    }

    /** Returns how long a body has to end. This is a little over the timeout, so that a body which falls silent fails for its silence. */
    Duration patience() {
        return state.upstream().timeout().plusSeconds(1);
    }

    /**
     * The other request may wait once for its head and once for its body. If it times out, this request would too and fails with it,
     * unless this one tells the source who its visitor is.
     */
    @Override
    public CompletableFuture<Optional<Failure>> awaitOther(CompletableFuture<Optional<Failure>> fetch) {
        Duration most = patience().multipliedBy(2);
        Supplier<Throwable> late = () -> new Failure(
                Failure.Kind.TIMED_OUT,
                state.name() + " has not answered another visitor's request for this URL within " + Times.format(most));
        return loop().within(most, fetch, late).thenApply(failure -> {
            if (failure.isPresent()
                    && failure.get().kind() == Failure.Kind.TIMED_OUT
                    && !Storability.isIdentified(this)) {
                throw failure.get();
            }
            return failure;
        });
    }

    @Override
    public void reportHidden(Failure failure) {
        fetcher.request()
                .log(LOG, Level.WARN)
                .log(
                        "{}: {}; a stale response stands in",
                        Octets.text(RequestTarget.parse(target).path()),
                        failure.getMessage());
    }
}
