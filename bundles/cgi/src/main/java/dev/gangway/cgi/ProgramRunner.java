package dev.gangway.cgi;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Site;
import dev.gangway.api.web.FileServer;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.RouteHandler;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Script;
import dev.gangway.internal.cgi.CgiHeadParser;
import dev.gangway.internal.web.Admission;
import dev.gangway.internal.web.CgiRunner;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The CGI runner. It owns no thread and keeps nothing between requests, so there is nothing to stop when it is replaced. */
@Component(immediate = true)
public final class ProgramRunner implements CgiRunner, RouteHandler {
    private final Site site;
    private final Disk disk;
    private final Launcher launcher;
    private final Router router;
    private final Admission admission;
    private final WebServerRules webServer;
    private final BiFunction<Request, String, Resolution> named;

    @Activate
    public ProgramRunner(
            @Reference Site site,
            @Reference Disk disk,
            @Reference Launcher launcher,
            @Reference Router router,
            @Reference FileServer files,
            @Reference Admission admission)
            throws IOException {
        this.site = site;
        this.disk = disk;
        this.launcher = launcher;
        this.router = router;
        this.admission = admission;
        this.webServer = new WebServerRules(site, router, files);
        this.named = site.purpose() == Site.Purpose.WRAP ? new FcgiwrapRules(site)::named : webServer::named;
    }

    @Override
    public String kind() {
        return CgiRoute.KEY;
    }

    @Override
    public Target bind(Route route) {
        CgiRoute keys = CgiRoute.read(route.table());
        return request -> respond(request, () -> webServer.routed(request, route, keys));
    }

    @Override
    public CompletableFuture<Response> serveNamed(Request request, String name) {
        return respond(request, () -> named.apply(request, name));
    }

    @Override
    public CompletableFuture<Response> run(Script script, Request request) {
        return Futures.attempt(() -> start(Invocation.of(script, request), request, () -> {}))
                .thenCompose(ProgramOutput::response);
    }

    private CompletableFuture<Response> respond(Request request, Callable<Resolution> choice) {
        return request.loop()
                .resume(disk.call(choice))
                .thenCompose(resolution -> resolution instanceof Invocation call
                        ? startWhenAdmitted(call, request).thenCompose(answer -> interpret(call, request, answer))
                        : completedFuture(((Resolution.Ready) resolution).response()));
    }

    /** fcgiwrap makes nothing of a program's headers, and a web server does. */
    private CompletableFuture<Response> interpret(Invocation call, Request request, ProgramOutput answer) {
        if (site.purpose() == Site.Purpose.WRAP) {
            return answer.response();
        }
        return !call.isNph() && answer.isUnchanged() ? answer.notModified() : follow(call, request, answer);
    }

    /** A route's programs share one limit, since a crawler may spread its requests over all of them. */
    private CompletableFuture<ProgramOutput> startWhenAdmitted(Invocation call, Request request) {
        Script script = call.script();
        String name = script.limits().owner().orElse(script.name());
        request.notes().from(script::name);
        return admission
                .enter(new Admission.Source(name, script.limits().processes().isEmpty(), script.timeout()), request)
                .thenCompose(permit -> start(call, request, permit));
    }

    /** Starts a program, and closes {@code permit} when it has exited or has failed to start. */
    private CompletableFuture<ProgramOutput> start(Invocation call, Request request, Subscription permit) {
        CgiHeadParser parser = new CgiHeadParser(
                site.settings().limits().responseHead(),
                call.isNph(),
                call.script().output() == Script.Output.SNIFFED);
        request.notes().from(call.script()::name);
        return Futures.attempt(() -> Execution.start(launcher, call, request))
                .whenComplete((execution, failure) -> (failure == null ? execution.exited() : Futures.done())
                        .whenComplete((exit, unknown) -> permit.close()))
                .thenCompose(execution -> ProgramOutput.read(
                        execution, request, parser, call.script().output()));
    }

    /** A local redirect that no route takes goes to the client as a 302: the front end may know the path. */
    private CompletableFuture<Response> follow(Invocation call, Request request, ProgramOutput answer) {
        return answer.head()
                .localLocation()
                .map(location ->
                        LocalRedirect.of(request, location, call.script().name()))
                .filter(next -> router.routeFor(next.host(), next.path()).isPresent())
                .map(next -> answer.dismiss().thenCompose(done -> router.dispatch(next)))
                .orElseGet(answer::response);
    }
}
