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
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.DialectExchange;
import dev.gangway.gopher.wire.TransformedBody;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A request in plain Gopher. The reply is the content alone, and closing the connection ends it.
 *
 * @param flaw what is wrong with the request itself
 */
record PlainExchange(GopherRequest inquiry, Optional<GopherError> flaw) implements DialectExchange {
    @Override
    public CompletableFuture<Body> answer(ContentResolver catalog) {
        if (flaw.isPresent()) {
            throw new RefusedRequest(flaw.get());
        }
        return catalog.find(inquiry)
                .thenCompose(found -> found.form().isPresent()
                        ? failedFuture(new RefusedRequest(GopherError.NEEDS_ANSWERS))
                        : catalog.fetch(inquiry, found))
                .thenCompose(content -> catalog.follow(inquiry, content))
                .thenCompose(content -> spell(catalog, content));
    }

    private CompletableFuture<Body> spell(ContentResolver catalog, Content content) {
        if (content instanceof Menu menu) {
            return completedFuture(menu.in(ClassicMenuFormat.of(inquiry)));
        } else if (content instanceof Content.Moved moved) {
            return spell(catalog, moved.asMenu());
        }
        Content.Document document = (Content.Document) content;
        if (document.is(ItemType.NEW_MENU)) {
            return catalog.readMenu(inquiry, document).thenCompose(menu -> spell(catalog, menu));
        }
        boolean stuffed =
                GopherSettings.of(inquiry.settings()).rfc1436() && ItemType.of(document.mediaType()) == ItemType.TEXT;
        return completedFuture(
                stuffed
                        ? new TransformedBody(inquiry.loop(), document.body(), new DotStuffing(), Body.UNKNOWN)
                        : document.body());
    }

    @Override
    public Body refuse(GopherError refusal) {
        return refusal.asMenu().in(ClassicMenuFormat.of(inquiry));
    }

    @Override
    public Optional<DataBlock> block() {
        return Optional.empty();
    }
}
