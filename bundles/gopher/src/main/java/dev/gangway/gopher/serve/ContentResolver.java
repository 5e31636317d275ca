package dev.gangway.gopher.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.FileBody;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.gopher.hole.AttributeCollector;
import dev.gangway.gopher.hole.Hole;
import dev.gangway.gopher.hole.LookupResult;
import dev.gangway.gopher.hole.Target;
import dev.gangway.gopher.model.Attributes;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.ControlCharacters;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.gopher.text.LegacyTextTransform;
import dev.gangway.gopher.text.TransformedBody;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Everything that is served over Gopher, for every dialect: the marked routes, the hole and the built-in documents. Call
 * it on the request's loop. Its futures complete there, and fail with what {@link RefusedRequest#from} understands.
 */
public final class ContentResolver {
    private static final int MOST_REDIRECTS = 5;

    private final SiteServices services;
    private final LookupCache lookups;
    private final HoleProgramRunner programs;
    private final RouteResolver routes;

    public ContentResolver(SiteServices services) {
        this.services = services;
        this.lookups = new LookupCache(services);
        this.programs = new HoleProgramRunner(services);
        this.routes = new RouteResolver(services);
    }

    /** Gives its cache back to the memory budget. Requests under way may still use it. */
    public void close() {
        lookups.close();
    }

    /** What a selector leads to. A marked route wins over the hole, but one at the root gets only what the hole lacks. */
    public CompletableFuture<LookupResult> find(GopherRequest request) {
        return lookUp(request).thenApply(found -> {
            if (found.target() instanceof Target.Refused refused) {
                throw refused.why();
            }
            return found;
        });
    }

    private CompletableFuture<LookupResult> lookUp(GopherRequest request) {
        String selector = request.selector();
        Optional<String> url = Selectors.url(selector);
        if (url.isPresent()) {
            return completedFuture(BuiltInDocuments.forwarding(url.get()));
        }
        if (Selectors.isRelative(Selectors.decode(Selectors.path(selector)))) {
            return failedFuture(new RefusedRequest(GopherError.RELATIVE));
        }
        Optional<Route> route = routes.taking(request, selector);
        if (route.filter(taken -> !taken.path().segments().isEmpty()).isPresent()) {
            return completedFuture(LookupResult.of(new Target.Routed()));
        }
        CompletableFuture<LookupResult> inHole =
                GopherSettings.of(request.settings()).root().isPresent()
                        ? lookups.find(request)
                        : completedFuture(LookupResult.refused(
                                GopherError.NOT_FOUND, "no marked route takes it, and there is no gopher.root"));
        return inHole.thenApply(found -> {
            if (found.isMissing() && BuiltInDocuments.isCaps(selector)) {
                return BuiltInDocuments.caps(request, services.site().software());
            }
            return found.isMissing() && route.isPresent() ? LookupResult.of(new Target.Routed()) : found;
        });
    }

    /** The content of what was found. Only a program, a route or a form takes data. */
    public CompletableFuture<Content> fetch(GopherRequest request, LookupResult found) {
        Target target = found.target();
        if (target instanceof Target.Program program) {
            return programs.run(request, program);
        } else if (target instanceof Target.Routed) {
            return routes.fetch(request);
        } else if (request.data().isPresent() && found.form().isEmpty()) {
            return failedFuture(new RefusedRequest(GopherError.TAKES_NO_DATA));
        } else if (target instanceof Target.StaticMenu ready) {
            return completedFuture(ready.menu());
        } else if (target instanceof Target.SmallFile small) {
            Body body = Bytes.of(List.of(small.bytes().duplicate()));
            return completedFuture(new Content.Document(small.mediaType(), body));
        } else if (target instanceof Target.BuiltIn builtIn) {
            return completedFuture(Content.Document.of(builtIn.mediaType(), builtIn.text()));
        } else if (target instanceof Target.LargeFile large) {
            return stream(request, large);
        } else if (target instanceof Target.DynamicMenu dynamic) {
            return services.inHole(request, hole -> hole.buildMenu(dynamic.node()))
                    .thenCompose(builder -> programs.complete(request, builder));
        }
        return failedFuture(((Target.Refused) target).why());
    }

    private CompletableFuture<Content> stream(GopherRequest request, Target.LargeFile large) {
        return services.offLoop(request, () -> {
                    FileChannel file = large.file().open();
                    return new FileBody(services.disk(), file, 0, file.size());
                })
                .thenApply(body -> {
                    request.ended().thenRun(body::close);
                    return new Content.Document(
                            large.mediaType(),
                            large.legacy()
                                    .<Body>map(charset -> new TransformedBody(
                                            request.loop(), body, new LegacyTextTransform(charset), Body.UNKNOWN))
                                    .orElse(body));
                });
    }

    /** Follows the redirects that stay on this server, as the client cannot. */
    public CompletableFuture<Content> follow(GopherRequest request, Content content) {
        return follow(request, content, MOST_REDIRECTS);
    }

    private CompletableFuture<Content> follow(GopherRequest request, Content content, int left) {
        if (!(content instanceof Content.Moved moved) || !moved.to().isLocal()) {
            return completedFuture(content);
        }
        if (left == 0) {
            return failedFuture(
                    new RefusedRequest(GopherError.PROGRAM_FAILED, "its redirects do not end; break the loop"));
        }
        GopherRequest next = request.redirectedTo(moved.to().selector());
        return find(next)
                .thenCompose(found -> found.form().isPresent()
                        ? completedFuture(new Content.Moved(moved.to().withMark(Item.FORM)))
                        : fetch(next, found).thenCompose(further -> follow(next, further, left - 1)));
    }

    /** The attributes of what was found. A route can only be asked what it is. */
    public CompletableFuture<Attributes> describe(GopherRequest request, LookupResult found) {
        String selector = request.selector();
        if (found.target() instanceof Target.Routed) {
            GopherRequest plain = request.redirectedTo(selector);
            return fetch(plain, found)
                    .thenCompose(content -> follow(plain, content))
                    .thenApply(content -> {
                        if (content instanceof Content.Document document) {
                            document.body().close();
                            return syntheticAttributes(selector, document.mediaType());
                        }
                        return syntheticAttributes(selector, ItemType.PLUS_MENU);
                    });
        }
        if (found.target() instanceof Target.BuiltIn builtIn) {
            return completedFuture(syntheticAttributes(selector, builtIn.mediaType()));
        }
        return services.inHole(request, hole -> new AttributeCollector(hole).of(selector));
    }

    private static Attributes syntheticAttributes(String selector, String mediaType) {
        Item item = Item.local(ItemType.of(mediaType), ControlCharacters.mask(selector), selector);
        return Attributes.of(item.withMediaType(MediaTypes.essence(mediaType)), Optional.of(Instant.now()));
    }

    /** The attributes of each of a menu's items. */
    public CompletableFuture<List<Attributes>> describeEach(GopherRequest request, Menu menu) {
        long attributes = (long) Menu.ITEM_BYTES * menu.items().size();
        request.memory().pin(menu, menu.footprint() + attributes);
        return request.loop()
                .resume(menu.attributes(() -> services.disk().call(() -> collectAttributes(request, menu))));
    }

    private List<Attributes> collectAttributes(GopherRequest request, Menu menu) throws IOException {
        Settings settings = request.settings();
        AttributeCollector collector = GopherSettings.of(settings).root().isPresent()
                ? new AttributeCollector(Hole.open(services.site(), settings, request.id()))
                : null;
        Optional<Instant> made = menu.modified().or(() -> Optional.of(Instant.now()));
        List<Attributes> all = new ArrayList<>();
        for (Item item : menu.items()) {
            Optional<Attributes> known = collector == null ? Optional.empty() : collector.of(item);
            // All that is known of a link to elsewhere is when it was written, and not even that if a program prints
            // it.
            all.add(known.orElseGet(
                    () -> Attributes.of(item, item.isLocal() || item.isText() ? made : menu.modified())));
        }
        return all;
    }

    /** A document that a program has printed as a menu, in either dialect's form, read back into one. */
    public CompletableFuture<Menu> readMenu(GopherRequest request, Content.Document printed) {
        return ResponseConverter.collect(request, printed.body())
                .thenCompose(
                        output -> services.offLoop(request, () -> ResponseConverter.menu(request, printed, output)));
    }
}
