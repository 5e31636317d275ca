package dev.gangway.gopher.classic;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.serve.ContentResolver;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.gopher.text.TransformedBody;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.DialectExchange;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A request in plain Gopher. The reply is the content alone, and closing the connection ends it.
 *
 * @param requestError what is wrong with the request itself
 */
record PlainExchange(GopherRequest request, Optional<GopherError> requestError) implements DialectExchange {
    @Override
    public CompletableFuture<Body> answer(ContentResolver resolver) {
        if (requestError.isPresent()) {
            throw new RefusedRequest(requestError.get());
        }
        return resolver.find(request)
                .thenCompose(found -> found.form().isPresent()
                        ? failedFuture(new RefusedRequest(GopherError.NEEDS_ANSWERS))
                        : resolver.fetch(request, found))
                .thenCompose(content -> resolver.follow(request, content))
                .thenCompose(content -> render(resolver, content));
    }

    private CompletableFuture<Body> render(ContentResolver resolver, Content content) {
        if (content instanceof Menu menu) {
            return completedFuture(menu.in(ClassicMenuFormat.of(request)));
        } else if (content instanceof Content.Moved moved) {
            return render(resolver, moved.asMenu());
        }
        Content.Document document = (Content.Document) content;
        if (document.is(ItemType.NEW_MENU)) {
            return resolver.readMenu(request, document).thenCompose(menu -> render(resolver, menu));
        }
        boolean stuffed =
                GopherSettings.of(request.settings()).rfc1436() && ItemType.of(document.mediaType()) == ItemType.TEXT;
        return completedFuture(
                stuffed
                        ? new TransformedBody(request.loop(), document.body(), new DotStuffing(), Body.UNKNOWN)
                        : document.body());
    }

    @Override
    public Body refuse(GopherError error) {
        return error.asMenu().in(ClassicMenuFormat.of(request));
    }

    @Override
    public Optional<DataBlock> block() {
        return Optional.empty();
    }
}
