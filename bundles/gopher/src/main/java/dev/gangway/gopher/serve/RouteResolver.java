package dev.gangway.gopher.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.site.Route;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.web.Request;
import dev.gangway.gopher.maps.HtmlMenuConverter;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.GopherSettings;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/** The site's routes that are marked {@code gopher = true}. What they answer in HTML becomes a menu. */
final class RouteResolver {
    private static final Pattern CHARSET = Pattern.compile("(?i)charset=\"?([a-z0-9][\\w.:-]*)");
    private static final Pattern FOLLOWED =
            Pattern.compile("(?i)(https?|ftp|gophers?|newgopher|gemini|irc|mailto|telnet):");

    private final SiteServices services;

    RouteResolver(SiteServices services) {
        this.services = services;
    }

    /** The marked route that takes a selector. */
    Optional<Route> taking(GopherRequest request, String selector) {
        return covering(request, selector).filter(Route::gopher);
    }

    private Optional<Route> covering(GopherRequest request, String selector) {
        return Selectors.routed(selector)
                .flatMap(path -> services.router().routeFor(Hosts.bracket(request.host()), path));
    }

    CompletableFuture<Content> fetch(GopherRequest request) {
        Request cgiRequest = new GopherVariables(request, services.site().software()).forRoute();
        return request.loop().resume(services.router().dispatch(cgiRequest)).thenCompose(response -> {
            Content content = ResponseConverter.content(response, request);
            if (!(content instanceof Content.Document page) || ItemType.of(page.mediaType()) != ItemType.HTML) {
                return completedFuture(content);
            }
            return ResponseConverter.collect(request, page.body())
                    .thenCompose(html -> services.<Content>offLoop(
                            request,
                            () -> HtmlMenuConverter.of(html, charset(page), (label, to) -> link(request, label, to))));
        });
    }

    private static Optional<Charset> charset(Content.Document page) {
        return CHARSET.matcher(page.mediaType())
                .results()
                .map(match -> match.group(1))
                .filter(Charset::isSupported)
                .map(Charset::forName)
                .findFirst();
    }

    /** A link to a part of the site that only the web can reach would be a dead end, so it stays as text. */
    private Optional<Item> link(GopherRequest request, String label, String reference) {
        String url = ResponseConverter.withScheme(reference);
        if (ResponseConverter.isAbsolute(url)) {
            return FOLLOWED.matcher(url).lookingAt() ? Optional.of(Item.url(label, url)) : Optional.empty();
        }
        String selector = ResponseConverter.selector(request, url);
        boolean inHole = GopherSettings.of(request.settings()).root().isPresent();
        boolean reachable =
                covering(request, selector).map(Route::gopher).orElse(inHole) || (inHole && selector.equals("/"));
        return reachable && !url.startsWith("#")
                ? Optional.of(Item.local(ResponseConverter.guessType(selector), label, selector))
                : Optional.empty();
    }
}
