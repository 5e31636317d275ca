package dev.gangway.pgi.porthole;

import dev.gangway.api.io.Futures;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.pgi.run.IncludeAncestry;
import dev.gangway.pgi.run.IncludedRequest;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.wire.UrlReference;
import java.util.concurrent.CompletableFuture;

/**
 * Answers an include that has {@code pgi-src}, by asking this site's routes for the URL on behalf of the page's
 * visitor.
 */
record RouteInclude(Router router, IncludeAncestry ancestry, SourceLog log) implements Producer {

    @Override
    public CompletableFuture<Response> run(Run run) {
        Request page = run.page().visitorsRequest();
        UrlReference source =
                UrlReference.parse(run.environment().position().source().orElseThrow());
        if (!source.isHttp()) {
            throw new Failure(
                    502,
                    "pgi-src has a " + source.scheme()
                            + ": URL; give it a path, and put ./ before a relative one that has a colon");
        } else if (source.isForeignTo(page.host())) {
            log.complainOnce(source.foreignHostWarning());
        }
        String url = source.resolve(page.target());
        Request request = IncludedRequest.of(page, url, run.over(), run.memory());
        ancestry.include(page, request);
        return run.loop()
                .resume(Futures.attempt(() -> router.dispatch(request)))
                .handle((response, thrown) -> {
                    if (thrown != null) {
                        throw Failure.from(thrown, 502).about(Octets.text(url));
                    }
                    run.over().thenRun(response.body()::close);
                    return response.withHeaders(OutputHead.withoutInstructions(OutputHead.folded(response.headers())));
                });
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
