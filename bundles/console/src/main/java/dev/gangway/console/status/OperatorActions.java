package dev.gangway.console.status;

import dev.gangway.api.io.Loop;
import dev.gangway.api.portlet.UserPreferon;
import dev.gangway.api.status.Trace;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Times;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.Router;
import dev.gangway.internal.status.PortholeStatus;
import dev.gangway.internal.web.OwnRequest;
import dev.gangway.internal.web.PageEngine;
import dev.gangway.internal.web.PretendedVisitor;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What an operator can have done. Each method blocks, and throws a {@link Failure} that is fit to be shown. */
@Component(service = OperatorActions.class)
public final class OperatorActions {
    private static final Logger LOG = LoggerFactory.getLogger(OperatorActions.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(90);

    private final DaemonStatus daemon;
    private final Router router;

    @Activate
    public OperatorActions(@Reference DaemonStatus daemon, @Reference Router router) {
        this.daemon = daemon;
        this.router = router;
    }

    /** Purges by {@code --tag TAG}, {@code --url URL}, {@code --prefix URL}, {@code --porthole KEY} or {@code --all}, and says what it did. */
    public String purge(List<String> words) {
        if (words.equals(List.of("--all"))) {
            return purge(new Purge.All(), "every product", "Nothing was cached here.");
        } else if (words.size() == 2 && words.get(0).equals("--tag")) {
            String tag = words.get(1).strip();
            if (!tag.matches("[^,\\s\\p{Cc}]+")) {
                throw new Failure(400, "\"" + tag + "\" is not a tag; give one, with no space or comma in it");
            }
            return purge(
                    new Purge.Tag(Octets.of(tag), false),
                    "the products tagged " + tag,
                    "Nothing here had the tag " + tag + ".");
        } else if (words.size() == 2 && words.get(0).equals("--url")) {
            return purgeUrl(words.get(1).strip());
        } else if (words.size() == 2 && words.get(0).equals("--prefix")) {
            return purgePrefix(words.get(1).strip());
        } else if (words.size() == 2 && words.get(0).equals("--porthole")) {
            Key key = porthole(words.get(1)).key();
            return purge(new Purge.Porthole(key), "the products of " + key, "Nothing of " + key + " was cached here.");
        }
        throw new Failure(400, "say what to purge: --tag TAG, --url URL, --prefix URL, --porthole KEY or --all");
    }

    private String purgeUrl(String url) {
        return purge(parseUrl(url), "what is cached for " + url, "Nothing was cached here for " + url + ".");
    }

    /** Purges a path and all that is under it. So {@code /blog} covers {@code /blog/1} and {@code /blog?page=2}, but not {@code /blogs}. */
    private String purgePrefix(String prefix) {
        Purge.Url url = parseUrl(prefix);
        List<Purge> purges = url.target().endsWith("/") || url.target().contains("?")
                ? List.of(new Purge.Prefix(url.host(), url.target()))
                : List.of(
                        url,
                        new Purge.Prefix(url.host(), url.target() + "/"),
                        new Purge.Prefix(url.host(), url.target() + "?"));
        return purge(purges, "what is cached under " + prefix, "Nothing was cached here under " + prefix + ".");
    }

    /** Returns a URL as the cache knows it, which is without its route's {@code ignore-query} keys. A path stands for every host. */
    private Purge.Url parseUrl(String url) {
        Request request =
                OwnRequest.get(url, daemon.site().software(), daemon.sockets().loop());
        request.ended().complete(null);
        RequestTarget target = RequestTarget.parse(request.target());
        String query = router.routeFor(request.host(), request.path())
                .map(route -> route.withoutIgnored(target.query()))
                .orElse(target.query());
        return Purge.Url.of(
                url.startsWith("http") ? request.host() : "", new RequestTarget(target.path(), query).toString());
    }

    private String purge(Purge purge, String what, String ifNothing) {
        return purge(List.of(purge), what, ifNothing);
    }

    /** A purge that finds nothing here is made all the same, for the other nodes and for the fetches that are under way. */
    private String purge(List<Purge> purges, String what, String ifNothing) {
        Store store = store();
        boolean found = daemon.engine()
                .filter(engine -> purges.stream().anyMatch(engine::holds))
                .isPresent();
        try {
            await(CompletableFuture.allOf(purges.stream().map(store::purge).toArray(CompletableFuture[]::new)));
        } catch (Failure failure) {
            throw new Failure(failure.status(), "only this node was purged: " + failure.getMessage());
        }
        LOG.info("an operator purged {}{}", what, found ? "" : ", and this node had none");
        if (found) {
            return "Purged " + what + ".";
        }
        boolean shared = daemon.site().settings().redis().isPresent();
        return ifNothing + (shared ? " The purge was sent to the other nodes all the same." : "");
    }

    /** Ends the sessions of the user with this name, and says how many there were. */
    public String endUser(String name) {
        Key user = new Key(UserPreferon.of(name));
        int ended = await(store().endSessionsOf(user));
        String what = Units.count(ended) + (ended == 1 ? " session of " : " sessions of ") + name;
        LOG.info("an operator ended {}", what);
        return "Ended " + what + (ended == 0 ? ". A name must match exactly, in its case too." : ".");
    }

    /** Retires a porthole's workers and closes its breaker, and says which of these there was to do. */
    public String restart(String name) {
        PortholeStatus porthole = porthole(name);
        Key key = porthole.key();
        engine().restart(key);
        LOG.info("an operator restarted the porthole {}", key);
        // Only a wide porthole has processes that outlive a page. The workers of a portlet are threads.
        boolean hadProcesses = porthole.mode().equals("wide") && porthole.workers() > 0;
        String workers =
                hadProcesses ? "Restarted " + key + "." : "The porthole " + key + " has no lasting process to restart.";
        boolean wasOpen = porthole.load().open() || porthole.load().openInputs() > 0;
        return workers + (wasOpen ? " Its breaker is closed again." : "");
    }

    public PortholeStatus porthole(String name) {
        Key key = key(name);
        return engine().portholes().stream()
                .filter(porthole -> porthole.key().equals(key))
                .findFirst()
                .orElseThrow(() -> new Failure(404, "there is no porthole " + key + "; see the list of portholes"));
    }

    /** Asks for a page as a visitor with no session would, through the live cache. */
    public Inspection inspect(String url) {
        return inspect(url, PretendedVisitor.STRANGER);
    }

    /** The same, as another visitor. */
    public Inspection inspect(String url, PretendedVisitor visitor) {
        Loop loop = daemon.sockets().loop();
        Request request = OwnRequest.get(url.strip(), daemon.site().software(), loop);
        try {
            Request visitors = visitor.send(request);
            Trace.Page page = await(loop.submit(() -> router.trace(visitors)).thenApply(traced -> {
                traced.response().body().close();
                return traced;
            }));
            return Inspection.of(page, Secrets.of(daemon.site().settings()));
        } finally {
            loop.execute(() -> request.ended().complete(null));
        }
    }

    private Store store() {
        return daemon.store().orElseThrow(() -> new Failure(503, "the store is not running; restart the daemon"));
    }

    private PageEngine engine() {
        return daemon.engine()
                .orElseThrow(() -> new Failure(503, "the bundle dev.gangway.pgi is not running; start it"));
    }

    private static Key key(String text) {
        try {
            return new Key(text.strip());
        } catch (IllegalArgumentException e) {
            throw new Failure(400, String.valueOf(e.getMessage()));
        }
    }

    private static <T> T await(CompletableFuture<T> future) {
        try {
            return future.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw Failure.from(e, 500);
        } catch (TimeoutException e) {
            throw new Failure(504, "there was no answer within " + Times.format(TIMEOUT));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure(503, "the console is stopping");
        }
    }
}
