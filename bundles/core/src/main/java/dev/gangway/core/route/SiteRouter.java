package dev.gangway.core.route;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.FinishedRequest;
import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.CgiRunner;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.PageEngine;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Script;
import dev.gangway.core.files.StaticFiles;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Finds each request's handler, and holds the request if that handler is being replaced. */
@Component(immediate = true)
public final class SiteRouter implements Router {
    private static final Logger LOG = LoggerFactory.getLogger(SiteRouter.class);

    private final Site site;
    private final ActiveRequests requests;
    private final Spool spool;
    private final StaticFiles files;
    private final AccessLog accessLog;
    private final Slot<CgiRunner> cgi;
    private final Slot<PageEngine> pages;

    @Activate
    public SiteRouter(
            @Reference Site site,
            @Reference Disk disk,
            @Reference ActiveRequests requests,
            @Reference Handlers handlers) {
        this.cgi = handlers.cgi;
        this.pages = handlers.pages;
        this.site = site;
        this.requests = requests;
        this.spool = new Spool(
                disk, site.state().resolve("spool"), () -> site.settings().limits());
        this.files = new StaticFiles(disk);
        this.accessLog = new AccessLog(site, requests);
    }

    @Deactivate
    void deactivate() {
        accessLog.close();
    }

    @Override
    public CompletableFuture<Response> serve(Request request, Handler handler) {
        ActiveRequests.ActiveRequest active = requests.begin(request);
        return request.loop()
                .resume(Futures.attempt(() -> handler.handle(request)))
                .handle((response, failure) -> active.answer(failure == null ? response : explain(request, failure)));
    }

    private static Response explain(Request request, Throwable thrown) {
        String what = Octets.text(request.method() + " " + request.path());
        Throwable cause = Futures.cause(thrown);
        if (request.ended().isDone()) {
            LOG.debug("{}: the client has gone: {}", what, cause.toString());
        } else if (cause instanceof Failure failure) {
            LOG.atLevel(failure.status() >= 500 ? Level.ERROR : Level.INFO)
                    .log("{}: {}: {}", what, failure.status(), failure.getMessage());
        } else {
            LOG.error("{}: 500", what, cause);
        }
        return Response.error(Failure.from(cause, 500).status());
    }

    @Override
    public CompletableFuture<Response> dispatch(Request request) {
        Optional<String> named = site.purpose() == Site.Purpose.WRAP
                ? Optional.of(NamedScript.of(request))
                : NamedScript.under(site.settings().cgi().roots(), request);
        if (named.isPresent()) {
            return pass(request, cgi, (runner, whole) -> runner.serveNamed(whole, named.get()));
        }
        Route route = routeFor(request.path()).orElse(null);
        if (route != null && !route.gopher() && request.isGopher()) {
            return failedFuture(new Failure(404, "its route is not for Gopher; to serve it there, set gopher = true"));
        }
        if (route instanceof Route.Page page) {
            return pass(request, pages, (engine, whole) -> engine.serve(whole, page));
        } else if (route instanceof Route.Cgi programs) {
            return pass(request, cgi, (runner, whole) -> runner.serve(whole, programs));
        } else if (route instanceof Route.Files folder) {
            return files.serve(request, folder);
        }
        String script = Octets.text(NamedScript.of(request));
        return failedFuture(new Failure(
                404,
                script.isEmpty()
                        ? "no route takes this path; add a [[route]] for it"
                        : "no route takes this path, and " + script
                                + " is not under cgi.roots; add it to one of them"));
    }

    @Override
    public CompletableFuture<Response> run(Script script, Request request) {
        return pass(request, cgi, (runner, whole) -> runner.run(script, whole));
    }

    @Override
    public CompletableFuture<Trace.Page> trace(Request request) {
        if (routeFor(request.path()).orElse(null) instanceof Route.Page page) {
            return pass(request, pages, (engine, whole) -> engine.trace(whole, page));
        }
        return failedFuture(new Failure(404, "no page route takes " + Octets.text(request.path())));
    }

    private <T, R> CompletableFuture<R> pass(
            Request request, Slot<T> slot, BiFunction<T, Request, CompletableFuture<R>> call) {
        return spool.measure(
                request, whole -> slot.take(whole.loop()).thenCompose(handler -> call.apply(handler, whole)));
    }

    @Override
    public Optional<Route> routeFor(String path) {
        for (Route route : site.settings().routes()) {
            if (route.covers(path)) {
                return Optional.of(route);
            }
        }
        return Optional.empty();
    }

    @Override
    public Subscription observe(Consumer<FinishedRequest> observer) {
        return requests.observe(observer);
    }
}
