package dev.gangway.cli;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Loop;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Router;
import dev.gangway.boot.CommandFailure;
import dev.gangway.boot.Instance;
import dev.gangway.internal.process.DenialWatch;
import dev.gangway.internal.site.Sockets;
import dev.gangway.internal.web.OwnRequest;
import dev.gangway.internal.web.PretendedVisitor;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "render",
        description = {"Print one page, with no server running.", "Exits with 1 if its status is 400 or above."})
final class RenderCommand implements Callable<Integer> {
    @Mixin
    SiteArgument site = new SiteArgument();

    @Parameters(index = "1", paramLabel = "URL", description = "A path such as /news?page=2, or a whole URL.")
    String url = "";

    @Option(
            names = "--trace",
            description = "Also print, on stderr, the tree of portholes with times and cache verdicts.")
    boolean trace;

    @Option(
            names = "--denials",
            description = "Print, in place of the page, what each sandbox refused and the line that would allow it.")
    boolean denials;

    @Option(
            names = "--repeat",
            paramLabel = "N",
            description =
                    "Ask N times and print the last page. The cache starts empty, and the third request is its first hit.")
    int repeat = 1;

    @Option(names = "--header", paramLabel = "'K: V'", description = "Send this request header. It may be repeated.")
    List<String> headers = new ArrayList<>();

    @Option(names = "--user", paramLabel = "NAME", description = "Ask as the user with this name.")
    String user = "";

    @Option(names = "--group", paramLabel = "G", description = "Ask as a member of this group. It may be repeated.")
    List<String> groups = new ArrayList<>();

    @Option(
            names = "--variable",
            paramLabel = "K=V",
            description = "Set this variable, as a front end would. It may be repeated.")
    List<String> variables = new ArrayList<>();

    @Option(
            names = "--preferon",
            paramLabel = "P",
            description = "Ask as a visitor who has this preferon, such as g-class-admin. It may be repeated.")
    List<String> preferons = new ArrayList<>();

    @Override
    public Integer call() throws Exception {
        if (repeat < 1) {
            throw CommandFailure.usage("--repeat must be 1 or more");
        }
        if (!OwnRequest.isUrl(url)) {
            throw CommandFailure.usage(url + " is not a URL; write one like /news?page=2");
        }
        try (Instance instance = Instance.load(Site.Purpose.INSPECT, site.folder)) {
            if (denials) {
                instance.service(DenialWatch.class).watchDenials();
            }
            instance.listen();
            for (int i = 1; i < repeat; i++) {
                render(instance, OutputStream.nullOutputStream(), false);
            }
            try {
                return render(instance, denials ? OutputStream.nullOutputStream() : System.out, trace) < 400 ? 0 : 1;
            } finally {
                if (denials) {
                    System.out.print(instance.service(DenialWatch.class).describeDenials());
                }
            }
        }
    }

    private int render(Instance instance, OutputStream out, boolean showTrace) throws IOException {
        Loop loop = instance.service(Sockets.class).loop();
        Router router = instance.service(Router.class);
        try {
            Request request = visitor()
                    .send(OwnRequest.get(url, instance.service(Site.class).software(), loop));
            try {
                // Every wait here has its handler's own timeout.
                Trace.Page page = loop.submit(() -> ask(router, request)).join();
                if (showTrace) {
                    System.err.print(TraceText.of(url, page));
                }
                Bodies.copy(loop, page.response().body(), out);
                return page.response().status();
            } finally {
                loop.execute(() -> request.ended().complete(null));
            }
        } catch (Failure | CompletionException e) {
            throw new CommandFailure(url + ": " + Failure.from(e, 500).getMessage());
        }
    }

    private PretendedVisitor visitor() {
        return new PretendedVisitor(user, groups, preferons, headers, variables);
    }

    private CompletableFuture<Trace.Page> ask(Router router, Request request) {
        if (trace || visitor().hasPreferons()) {
            request.notes().startTrace();
        }
        return request.notes().isTraced()
                        && router.routeFor(request.host(), request.path())
                                .filter(route -> route.description().traced())
                                .isPresent()
                ? router.trace(request)
                : router.serve(request).thenApply(response -> new Trace.Page(response, List.of()));
    }
}
