package dev.gangway.pgi.purge;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.site.Site;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.AddressRange;
import dev.gangway.api.text.IpAddresses;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.internal.web.FrontController;
import dev.gangway.pgi.settings.PurgeSettings;
import dev.gangway.pgi.wire.Directives;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Carries out the purges that arrive over HTTP from the addresses in {@code purge.allow}, on every node. */
public record HttpPurges(Site site, Store store) {
    private static final Logger LOG = LoggerFactory.getLogger(HttpPurges.class);
    private static final int MOST_LOGGED = 10;

    /**
     * Answers a request whose method is a purge. The body lists the purges, whether or not they found anything, or says why there were none. A sender who
     * may not purge gets a bare 405, which has no Allow header because only the back end knows its methods.
     */
    public CompletableFuture<Response> serve(Request request) {
        Optional<String> forbidden = whyForbidden(request);
        if (forbidden.isPresent()) {
            throw new Failure(405, forbidden.get());
        }
        List<Purge> purges;
        try {
            purges = PurgeRequest.parse(request);
        } catch (Failure refusal) {
            // Most applications ignore the answer, so the operator must hear of this from the log.
            log(request, Level.WARN, "nothing was purged: " + refusal.getMessage());
            return CompletableFuture.completedFuture(
                    answer(400, "Nothing was purged: " + refusal.getMessage() + ".\n"));
        }
        return carryOut(request, purges)
                .thenApply(done -> answer(
                        200,
                        purges.stream()
                                .map(purge -> "Accepted a purge of " + describe(purge) + ".\n")
                                .collect(joining())));
    }

    /**
     * Puts the step before {@code next} that lets an application refresh a URL, as FOSHttpCache does. A GET that says
     * no-cache and comes from an address that may purge drops its URL first, and is then answered as usual.
     */
    public Handler withRefresh(Handler next) {
        if (PurgeSettings.allowed(site.settings()).isEmpty()) {
            return next;
        }
        return request -> asksForRefresh(request)
                ? carryOut(request, List.of(Purge.Url.of(request.host(), FrontController.visitorsTarget(request))))
                        .thenCompose(done -> next.handle(request))
                : next.handle(request);
    }

    private boolean asksForRefresh(Request request) {
        String cacheControl = request.variable("HTTP_CACHE_CONTROL");
        return !cacheControl.isEmpty()
                && request.isGetOrHead()
                && Directives.cacheControl(List.of(cacheControl)).has("no-cache")
                && whyForbidden(request).isEmpty();
    }

    private Optional<String> whyForbidden(Request request) {
        String sender = request.variable("REMOTE_ADDR");
        List<AddressRange> allowed = PurgeSettings.allowed(site.settings());
        if (IpAddresses.parse(sender)
                .filter(address -> allowed.stream().anyMatch(range -> range.contains(address)))
                .isEmpty()) {
            return Optional.of(Octets.text(sender) + " may not purge; if it should, add it to purge.allow");
        }
        boolean proxied = request.variables().containsKey("HTTP_X_FORWARDED_FOR")
                || request.variables().containsKey("HTTP_FORWARDED");
        return proxied && request.variable(Request.PROXY_ADDRESS).isEmpty()
                ? Optional.of("a purge that came through the proxy " + sender
                        + " is refused; send it straight here, or add that to listen.trusted-proxies")
                : Optional.empty();
    }

    private CompletableFuture<Void> carryOut(Request request, List<Purge> purges) {
        String some =
                purges.stream().limit(MOST_LOGGED).map(HttpPurges::describe).collect(joining(", "));
        int others = purges.size() - MOST_LOGGED;
        log(request, Level.INFO, "purged " + some + (others > 0 ? " and " + others + " more" : ""));
        return request.loop()
                .resume(CompletableFuture.allOf(
                        purges.stream().map(store::purge).toArray(CompletableFuture[]::new)));
    }

    private static String describe(Purge purge) {
        if (purge instanceof Purge.Tag tag) {
            return "the tag " + Octets.text(tag.text()) + (tag.soft() ? " softly" : "");
        } else if (purge instanceof Purge.Url url) {
            return "the URL " + describe(url.target(), url.host());
        } else if (purge instanceof Purge.Prefix prefix) {
            return "every URL that starts with " + describe(prefix.start(), prefix.host());
        }
        return "everything";
    }

    private static String describe(String target, String host) {
        return Percent.encodeUnsafe(target) + " on " + (host.isEmpty() ? "every host" : Octets.text(host));
    }

    private static void log(Request request, Level level, String outcome) {
        request.log(LOG, level).log(
                "{} {} from {}: {}",
                request.method(),
                Octets.text(request.path()),
                request.variable("REMOTE_ADDR"),
                outcome);
    }

    private static Response answer(int status, String text) {
        Headers headers =
                Headers.of("Content-Type", "text/plain; charset=utf-8").with("Cache-Control", "no-store");
        return new Response(status, headers, Bytes.of(text.getBytes(StandardCharsets.UTF_8)));
    }
}
