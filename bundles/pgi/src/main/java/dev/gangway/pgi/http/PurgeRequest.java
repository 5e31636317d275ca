package dev.gangway.pgi.http;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.site.Settings;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.AddressRange;
import dev.gangway.api.text.IpAddresses;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.settings.PurgeSettings;
import dev.gangway.pgi.wire.HttpHead;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The purges that applications ask of a cache over HTTP, in the ways that they have learned from Varnish and Fastly. */
public final class PurgeRequest {
    private static final Logger LOG = LoggerFactory.getLogger(PurgeRequest.class);

    private static final String SOFT = "xkey-softpurge";

    /** FOSHttpCache's BAN has a regular expression of this one shape around its tags. */
    private static final String BAN_START = "(^|,)(";

    private static final String BAN_END = ")(,|$)";

    private PurgeRequest() {}

    /** Carries one out, on every node, or refuses it with 405. That has no Allow, since only a back end knows its methods. */
    public static CompletableFuture<Response> serve(Request request, Settings settings, Store store) {
        checkSender(request, PurgeSettings.allowed(settings));
        List<Purge> purges = parse(request);
        request.log(LOG, Level.INFO).log(
                "{} {}: {} asked for {} purge{}",
                request.method(),
                Octets.text(request.path()),
                request.variable("REMOTE_ADDR"),
                purges.size(),
                purges.size() == 1 ? "" : "s");
        return request.loop()
                .resume(CompletableFuture.allOf(
                        purges.stream().map(store::purge).toArray(CompletableFuture[]::new)))
                .thenApply(done -> new Response(
                        200,
                        Headers.of("Content-Type", "text/plain; charset=utf-8").with("Cache-Control", "no-store"),
                        Bytes.of(Octets.bytes("Purged.\n"))));
    }

    private static void checkSender(Request request, List<AddressRange> allowed) {
        String sender = request.variable("REMOTE_ADDR");
        if (IpAddresses.parse(sender)
                .filter(address -> allowed.stream().anyMatch(range -> range.contains(address)))
                .isEmpty()) {
            throw new Failure(405, Octets.text(sender) + " may not purge; if it should, add it to purge.allow");
        }
        boolean proxied = request.variables().containsKey("HTTP_X_FORWARDED_FOR")
                || request.variables().containsKey("HTTP_FORWARDED");
        if (proxied && request.variable(Request.PROXY_ADDRESS).isEmpty()) {
            throw new Failure(
                    405,
                    "a purge that came through the proxy " + sender
                            + " is refused; send it straight here, or add that to listen.trusted-proxies");
        }
    }

    /** Throws a {@link Failure} with 400 if it is not clear what is meant. */
    public static List<Purge> parse(Request request) {
        List<String> hard = values(request, Stream.concat(HttpHead.TAG_HEADERS.stream(), Stream.of("xkey-purge")));
        List<String> soft = values(request, Stream.of(SOFT));
        if (request.method().equals("PURGE") && hard.isEmpty() && soft.isEmpty()) {
            return List.of(Purge.Url.of(request.host(), request.target()));
        }
        Stream<String> tags = request.method().equals("BAN")
                ? hard.stream().flatMap(PurgeRequest::banned)
                : HttpHead.tagsIn(hard.stream()).stream();
        List<Purge> purges = Stream.<Purge>concat(
                        tags.map(tag -> new Purge.Tag(tag, false)),
                        HttpHead.tagsIn(soft.stream()).stream().map(tag -> new Purge.Tag(tag, true)))
                .toList();
        if (purges.isEmpty()) {
            throw new Failure(400, "it names no tag; put them in Surrogate-Key, xkey or X-Cache-Tags");
        }
        return purges;
    }

    private static List<String> values(Request request, Stream<String> headers) {
        return headers.flatMap(name -> Stream.ofNullable(request.variables().get("HTTP_" + Key.variable(name))))
                .toList();
    }

    /** The alternatives of the expression, which is read and never run. */
    private static Stream<String> banned(String expression) {
        Failure unknown =
                new Failure(400, "no regular expression is run; give BAN its tags as " + BAN_START + "a|b" + BAN_END);
        if (!expression.startsWith(BAN_START)
                || !expression.substring(BAN_START.length()).endsWith(BAN_END)) {
            throw unknown;
        }
        StringBuilder tags = new StringBuilder();
        boolean escaped = false;
        for (char c : expression
                .substring(BAN_START.length(), expression.length() - BAN_END.length())
                .toCharArray()) {
            if (escaped ? Character.isLetterOrDigit(c) : "^$.*+?()[]{}".indexOf(c) >= 0) {
                throw unknown;
            } else if (escaped || c != '\\') {
                tags.append(c == '|' && !escaped ? ',' : c);
            }
            escaped = c == '\\' && !escaped;
        }
        if (escaped) {
            throw unknown;
        }
        return HttpHead.tagsIn(Stream.of(tags.toString())).stream();
    }
}
