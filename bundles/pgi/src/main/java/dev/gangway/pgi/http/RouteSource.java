package dev.gangway.pgi.http;

import dev.gangway.api.site.Route;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.run.IncludedRequest;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.session.SessionCookie;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** One route as the source of one URL. {@code included} tells an ESI include from the visitor's own request. */
record RouteSource(RouteClient client, Route route, RouteState state, String target, boolean included)
        implements HttpSource {
    private static final Logger LOG = LoggerFactory.getLogger(RouteSource.class);

    @Override
    public @Nullable String variable(String name) {
        Request request = client.request;
        if (name.equals("HTTP_COOKIE")) {
            String all = client.visitor.inCookies(request.variable(name));
            String cookies = state.upstream().getsPreferons() ? SessionCookie.strip(all) : all;
            return cookies.isEmpty() ? null : cookies;
        } else if (name.equals("PGI_PREFERONS")) {
            return state.upstream().getsPreferons()
                    ? RunEnvironment.spell(client.visitor.session().preferons())
                    : null;
        } else if (included && name.equals("REQUEST_METHOD")) {
            return "GET";
        }
        return included && IncludedRequest.lacks(name)
                ? null
                : request.variables().get(name);
    }

    @Override
    public CompletableFuture<Output> ask(Question question) {
        Supplier<CompletableFuture<Output>> call = () -> new RouteCall(this, question).start();
        return included ? client.inTurn(call) : call.get();
    }

    /** How long a body has to end. It is a little over the timeout, so that one which has fallen silent fails for that first. */
    Duration patience() {
        return state.upstream().timeout().plusSeconds(1);
    }

    /** The other may wait for its head, and then for its body. If that times out, so would this one's, unless it is a known visitor's. */
    @Override
    public CompletableFuture<Void> awaitOther(ProductCache.Share share) {
        Duration most = patience().multipliedBy(2);
        return client.request
                .loop()
                .within(
                        most,
                        share.outcome(),
                        () -> new Failure(
                                504,
                                state.upstream().name()
                                        + " has not answered another visitor's request for this URL within "
                                        + Times.format(most)))
                .thenRun(() -> share.failure()
                        .get()
                        .filter(failure -> failure.status() == 504 && !Storability.isIdentified(this))
                        .ifPresent(failure -> {
                            throw failure;
                        }));
    }

    @Override
    public long now() {
        return client.request.loop().nanoTime();
    }

    @Override
    public boolean instructs() {
        return false;
    }

    @Override
    public void reportHidden(Failure failure) {
        // Refusals are counted, and would otherwise take a line for each hit.
        if (failure.status() != 503) {
            client.request
                    .log(LOG, Level.WARN)
                    .log(
                            "{}: {}; a stale response stands in",
                            Octets.text(RequestTarget.parse(target).path()),
                            failure.getMessage());
        }
    }
}
