package dev.gangway.gopher.serve;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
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
import dev.gangway.gopher.maps.ClassicMenus;
import dev.gangway.gopher.maps.NewMenus;
import dev.gangway.gopher.model.Attributes;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.GopherSettings;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Everything that is served over Gopher, for every dialect: the marked routes, the hole and the built-in documents. Call
 * it on the inquiry's loop. Its futures complete there, and fail with what {@link RefusedRequest#from} understands.
 */
public final class ContentResolver {
    private static final int MOST_REDIRECTS = 5;

    private final Services services;
    private final LookupCache lookups;
    private final HolePrograms programs;
    private final Routes routes;

    public ContentResolver(Services services) {
        this.services = services;
        this.lookups = new LookupCache(services);
        this.programs = new HolePrograms(services);
        this.routes = new Routes(services);
    }

    /** What a selector leads to. A marked route wins over the hole, but one at the root gets only what the hole lacks. */
    public CompletableFuture<LookupResult> find(GopherRequest inquiry) {
        return lookUp(inquiry).thenApply(found -> {
            if (found.target() instanceof Target.Barred barred) {
                throw barred.why();
            }
            return found;
        });
    }

    private CompletableFuture<LookupResult> lookUp(GopherRequest inquiry) {
        String selector = inquiry.selector();
        Optional<String> url = Selectors.url(selector);
        if (url.isPresent()) {
            return completedFuture(BuiltIns.forwarding(url.get()));
        }
        if (Selectors.isRelative(Selectors.decode(Selectors.path(selector)))) {
            return failedFuture(new RefusedRequest(GopherError.RELATIVE));
        }
        Optional<Route> route = routes.taking(selector);
        if (route.filter(taken -> !taken.path().isEmpty()).isPresent()) {
            return completedFuture(LookupResult.of(new Target.Routed()));
        }
        CompletableFuture<LookupResult> inHole =
                GopherSettings.of(inquiry.settings()).root().isPresent()
                        ? lookups.find(inquiry)
                        : completedFuture(LookupResult.barred(
                                GopherError.NOT_FOUND, "no marked route takes it, and there is no gopher.root"));
        return inHole.thenApply(found -> {
            if (found.isMissing() && BuiltIns.isCaps(selector)) {
                return BuiltIns.caps(inquiry, services.site().software());
            }
            return found.isMissing() && route.isPresent() ? LookupResult.of(new Target.Routed()) : found;
        });
    }

    /** The content of what was found. Only a program, a route or a form takes data. */
    public CompletableFuture<Content> fetch(GopherRequest inquiry, LookupResult found) {
        Target target = found.target();
        if (target instanceof Target.Program program) {
            return programs.run(inquiry, program);
        } else if (target instanceof Target.Routed) {
            return routes.fetch(inquiry);
        } else if (inquiry.data().isPresent() && found.form().isEmpty()) {
            return failedFuture(new RefusedRequest(GopherError.TAKES_NO_DATA));
        } else if (target instanceof Target.Ready ready) {
            return completedFuture(ready.menu());
        } else if (target instanceof Target.Held held) {
            Body body = Bytes.of(List.of(held.bytes().duplicate()));
            return completedFuture(new Content.Document(held.mediaType(), body));
        } else if (target instanceof Target.Made made) {
            return completedFuture(Content.Document.of(made.mediaType(), made.text()));
        } else if (target instanceof Target.Large large) {
            return stream(inquiry, large);
        } else if (target instanceof Target.Composed composed) {
            return services.inHole(inquiry, hole -> hole.compose(composed.node()))
                    .thenCompose(composition -> programs.complete(inquiry, composition));
        }
        return failedFuture(((Target.Barred) target).why());
    }

    private CompletableFuture<Content> stream(GopherRequest inquiry, Target.Large large) {
        return services.offLoop(inquiry, () -> {
                    FileChannel file = large.file().open();
                    return new FileBody(services.disk(), file, 0, file.size());
                })
                .thenApply(body -> {
                    inquiry.ended().thenRun(body::close);
                    return new Content.Document(large.mediaType(), body);
                });
    }

    /** Follows the redirects that stay on this server, as the client cannot. */
    public CompletableFuture<Content> follow(GopherRequest inquiry, Content content) {
        return follow(inquiry, content, MOST_REDIRECTS);
    }

    private CompletableFuture<Content> follow(GopherRequest inquiry, Content content, int left) {
        if (!(content instanceof Content.Moved moved) || !moved.to().isLocal()) {
            return completedFuture(content);
        }
        if (left == 0) {
            return failedFuture(
                    new RefusedRequest(GopherError.PROGRAM_FAILED, "its redirects do not end; break the loop"));
        }
        GopherRequest next = inquiry.redirectedTo(moved.to().selector());
        return find(next)
                .thenCompose(found -> found.form().isPresent()
                        ? completedFuture(new Content.Moved(moved.to().withMark(Item.FORM)))
                        : fetch(next, found).thenCompose(further -> follow(next, further, left - 1)));
    }

    /** The attributes of what was found. A route can only be asked what it is. */
    public CompletableFuture<Attributes> describe(GopherRequest inquiry, LookupResult found) {
        String selector = inquiry.selector();
        if (found.target() instanceof Target.Routed) {
            GopherRequest plain = inquiry.redirectedTo(selector);
            return fetch(plain, found)
                    .thenCompose(content -> follow(plain, content))
                    .thenApply(content -> {
                        if (content instanceof Content.Document document) {
                            document.body().close();
                            return madeUp(selector, document.mediaType());
                        }
                        return madeUp(selector, ItemType.PLUS_MENU);
                    });
        }
        if (found.target() instanceof Target.Made made) {
            return completedFuture(madeUp(selector, made.mediaType()));
        }
        return services.inHole(inquiry, hole -> new AttributeCollector(hole).of(selector));
    }

    private static Attributes madeUp(String selector, String mediaType) {
        Item item = Item.local(ItemType.of(mediaType), selector, selector);
        return Attributes.of(item.withMediaType(MediaTypes.essence(mediaType)), Instant.now());
    }

    /** The attributes of each of a menu's items. */
    public CompletableFuture<List<Attributes>> describeEach(GopherRequest inquiry, Menu menu) {
        return inquiry.loop()
                .resume(menu.attributes(() -> services.disk().call(() -> survey(inquiry.settings(), menu))));
    }

    private List<Attributes> survey(Settings settings, Menu menu) throws IOException {
        AttributeCollector survey = GopherSettings.of(settings).root().isPresent()
                ? new AttributeCollector(Hole.open(services.site().home(), settings))
                : null;
        Instant now = Instant.now();
        List<Attributes> all = new ArrayList<>();
        for (Item item : menu.items()) {
            Optional<Attributes> known = survey == null ? Optional.empty() : survey.of(item);
            all.add(known.orElseGet(() -> Attributes.of(item, now)));
        }
        return all;
    }

    /** A document that a program has printed as a menu, in either dialect's form, read back into one. */
    public CompletableFuture<Menu> readMenu(GopherRequest inquiry, Content.Document printed) {
        return ResponseConverter.collect(inquiry, printed.body())
                .thenCompose(bytes -> services.offLoop(inquiry, () -> {
                    String start = new String(bytes, 0, Math.min(bytes.length, 8192), ISO_8859_1);
                    boolean isNew =
                            printed.is(ItemType.NEW_MENU) || (!ClassicMenus.opens(start) && NewMenus.opens(start));
                    return new Menu((isNew ? NewMenus.parse(bytes) : ClassicMenus.parse(bytes))
                            .stream().map(item -> reclaim(inquiry, item)).toList());
                }));
    }

    /** A raw program has to name this server in full, as its variables tell it to. */
    private static Item reclaim(GopherRequest inquiry, Item item) {
        boolean ours = item.host().equalsIgnoreCase(inquiry.host()) && item.port() == inquiry.port();
        return ours && !item.isText() ? item.withServer("", 0) : item;
    }
}
