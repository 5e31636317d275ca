package dev.gangway.core.route;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.FinishedRequest;
import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Script;
import dev.gangway.core.assets.AssetUrl;
import dev.gangway.core.compress.Compression;
import dev.gangway.internal.web.Admission;
import dev.gangway.internal.web.CgiRunner;
import dev.gangway.internal.web.GuardedRoutes;
import dev.gangway.internal.web.HttpCache;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Finds each request's handler, and holds the request if that handler is being replaced. */
@Component(immediate = true)
public final class SiteRouter implements Router {

    private final Site site;
    private final ActiveRequests requests;
    private final Spool spool;

    private final AccessLog accessLog;
    private final Handlers handlers;
    private final Subscription edits;
    private final ClientRates rates;
    private final Admission admission;
    private final Compression compression;
    private final ErrorResponses errors;
    private final Map<Route, RouteSteps> steps = new ConcurrentHashMap<>();

    @Activate
    public SiteRouter(
            @Reference Site site,
            @Reference Disk disk,
            @Reference ActiveRequests requests,
            @Reference Handlers handlers,
            @Reference ClientRates rates,
            @Reference Admission admission,
            @Reference Compression compression) {
        this.compression = compression;
        this.admission = admission;
        this.handlers = handlers;

        this.site = site;
        this.requests = requests;
        this.spool = new Spool(
                disk, site.state().resolve("spool"), () -> site.settings().limits());

        this.accessLog = new AccessLog(site, requests);
        this.edits = site.onChange(settings -> {
            steps.clear();
            handlers.unbind();
        });
        this.rates = rates;
        this.errors = new ErrorResponses(site, rates, this::route);
    }

    @Deactivate
    void deactivate() {
        edits.close();
        accessLog.close();
    }

    @Override
    public CompletableFuture<Response> serve(Request request, Handler handler) {
        ActiveRequests.ActiveRequest active = requests.begin(request);
        request.notes().arrivedAs(request);
        Loop loop = request.loop();
        CompletableFuture<Response> made = requests.opened().isDone()
                ? Futures.attempt(() -> handler.handle(request))
                : loop.resume(requests.opened()).thenCompose(open -> handler.handle(request));
        CompletableFuture<Response> answer = errors.orError(request, loop.resume(made))
                .thenCompose(response -> compress(request, response))
                .thenApply(response -> {
                    admission.answered(request, response.status());
                    return active.answer(response);
                });
        site.settings().log().slow().ifPresent(limit -> SlowLog.watch(request, answer, active.start(), limit));
        return answer;
    }

    /**
     * Compresses a response if the route that the visitor asked for says so. This comes last of all, so an error page is compressed
     * too, and an include, a local redirect or a porthole never gets anything but plain bytes from another route.
     */
    private CompletableFuture<Response> compress(Request request, Response response) {
        Route route = request.notes().route().orElse(null);
        if (route == null || !stepsOf(route).compress() || request.isGopher()) {
            return completedFuture(response);
        }
        CompletableFuture<Response> compressed = Futures.attempt(() -> compression.apply(request, response));
        return Futures.hasSucceeded(compressed) ? compressed : errors.orError(request, compressed);
    }

    @Override
    public void admit(Request request) {
        rates.admit(request);
    }

    @Override
    public CompletableFuture<Response> dispatch(Request request) {
        Optional<String> named = site.purpose() == Site.Purpose.WRAP
                ? Optional.of(NamedScript.of(request))
                : NamedScript.under(site.settings().cgiRoots(), request);
        if (named.isPresent()) {
            return guard(
                    site.settings(),
                    request,
                    admitted -> toRunner(admitted, (runner, whole) -> runner.serveNamed(whole, named.get())));
        }
        return route(request);
    }

    private CompletableFuture<Response> route(Request request) {
        Settings settings = site.settings();
        Route route = settings.routes().find(request.host(), request.path()).orElse(null);
        if (route != null && !route.gopher() && request.isGopher()) {
            return failedFuture(new Failure(404, "its route is not for Gopher; to serve it there, set gopher = true"));
        }
        if (route != null) {
            request.notes().routedTo(route);
        }
        boolean cached = route != null && route.description().upstream().isPresent();
        AssetUrl asset =
                request.isGopher() ? null : AssetUrl.parse(request.path()).orElse(null);
        if (HttpCache.isPurge(request.method()) && (cached || settings.table().has(HttpCache.PURGE_TABLE))) {
            return (route == null
                            ? spool.before(handlers::purge)
                            : stepsOf(route).purge())
                    .handle(request);
        } else if (asset != null) {
            Optional<Handler> backEnd = Optional.ofNullable(cached ? route : null)
                    .map(same -> stepsOf(same).serve());
            return guard(settings, request, new AssetStep(asset, handlers, backEnd));
        } else if (route != null) {
            return guard(settings, request, stepsOf(route).serve());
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
    public CompletableFuture<Response> forward(Request request, Route route) {
        return stepsOf(route).include().handle(request);
    }

    @Override
    public CompletableFuture<Response> run(Script script, Request request) {
        return toRunner(request, (runner, whole) -> runner.run(script, whole));
    }

    @Override
    public CompletableFuture<Trace.Page> trace(Request request) {
        Settings settings = site.settings();
        Optional<Route> route = settings.routes()
                .find(request.host(), request.path())
                .filter(found -> found.description().traced());
        if (route.isEmpty()) {
            return failedFuture(new Failure(404, "no page route takes " + Octets.text(request.path())));
        }
        request.notes().startTrace();
        return guard(settings, request, stepsOf(route.get()).serve())
                .thenApply(response -> new Trace.Page(response, request.notes().trace()));
    }

    /** The guards come from the same reading of the settings as the route, so an edit cannot slip between the two. */
    private CompletableFuture<Response> guard(Settings settings, Request request, Handler next) {
        return handlers.guard(GuardedRoutes.of(settings).over(request), request, next);
    }

    private RouteSteps stepsOf(Route route) {
        RouteSteps known = steps.get(route);
        return known != null ? known : steps.computeIfAbsent(route, same -> RouteSteps.compose(route, handlers, spool));
    }

    private CompletableFuture<Response> toRunner(
            Request request, BiFunction<CgiRunner, Request, CompletableFuture<Response>> call) {
        return spool.before(whole -> handlers.cgi.take(whole.loop()).thenCompose(runner -> call.apply(runner, whole)))
                .handle(request);
    }

    @Override
    public Optional<Route> routeFor(String host, String path) {
        return site.settings().routes().find(host, path);
    }

    @Override
    public Subscription observe(Consumer<FinishedRequest> observer) {
        return requests.observe(observer);
    }
}
