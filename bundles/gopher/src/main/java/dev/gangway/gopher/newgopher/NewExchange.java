package dev.gangway.gopher.newgopher;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.gopher.hole.LookupResult;
import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.serve.ContentResolver;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.gopher.text.Utf8;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.DialectExchange;
import dev.gangway.gopher.wire.Replies;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A request in New Gopher. The reply is {@code size TAB type CRLF} and the bytes; a size of -1 runs to the close. */
final class NewExchange implements DialectExchange {
    private final GopherRequest request;
    private final Range range;
    private final Optional<DataBlock> block;
    private final Optional<GopherError> requestError;

    /** Whether both sides can still tell where the next request and the next reply begin. */
    private boolean synchronised = true;

    NewExchange(GopherRequest request, Range range, Optional<DataBlock> block, Optional<GopherError> requestError) {
        this.request = request;
        this.range = range;
        this.block = block;
        this.requestError = requestError;
    }

    /** A request that is refused, and after which the connection is closed. */
    static NewExchange fatal(GopherRequest request, GopherError error) {
        NewExchange exchange = new NewExchange(request, Range.ALL, Optional.empty(), Optional.of(error));
        exchange.synchronised = false;
        return exchange;
    }

    @Override
    public GopherRequest request() {
        return request;
    }

    @Override
    public Optional<DataBlock> block() {
        return block;
    }

    @Override
    public boolean allowsAnother() {
        return synchronised && block.map(DataBlock::isWhole).orElse(true);
    }

    @Override
    public Body refuse(GopherError error) {
        Body menu = error.asMenu().in(new NewMenuFormat(request.host()));
        return Replies.after(menu.length() + "\t" + ItemType.NEW_MENU, menu);
    }

    @Override
    public CompletableFuture<Body> answer(ContentResolver resolver) {
        CompletableFuture<LookupResult> finding = requestError.isPresent()
                ? failedFuture(new RefusedRequest(requestError.get()))
                : resolver.find(request);
        CompletableFuture<Body> reply =
                finding.thenCompose(found -> document(resolver, found)).thenApply(this::reply);
        // Data that nobody wanted still stands between this request and the next.
        return block.map(data -> reply.handle((body, failure) -> data.isShort())
                        .thenCompose(isShort -> isShort ? Futures.done() : data.skip(request.loop()))
                        .thenCompose(skipped -> reply))
                .orElse(reply);
    }

    private CompletableFuture<Content.Document> document(ContentResolver resolver, LookupResult found) {
        Optional<AskForm> form = found.form();
        if (form.isPresent() && block.isEmpty()) {
            return completedFuture(InteractiveItems.of(form.get(), request.selector()));
        }
        return InteractiveItems.answered(request, found)
                .thenCompose(asked -> resolver.fetch(asked, found))
                .thenCompose(content -> resolver.follow(request, content))
                .thenCompose(content -> typed(resolver, content))
                .thenApply(document -> InteractiveItems.orPrompt(request, found, document));
    }

    /** The content as bytes of a known type, and if possible of a known size. */
    private CompletableFuture<Content.Document> typed(ContentResolver resolver, Content content) {
        if (content instanceof Menu menu) {
            return completedFuture(new Content.Document(ItemType.NEW_MENU, menu.in(new NewMenuFormat(request.host()))));
        } else if (content instanceof Content.Moved moved) {
            return typed(resolver, moved.asMenu());
        }
        return ByteOrderMarks.strip(request, (Content.Document) content)
                .thenCompose(document -> OutputMeasurer.of(request, document))
                .thenCompose(sized -> sized.is(ItemType.GOPHER_MENU) || sized.is(ItemType.PLUS_MENU)
                        ? resolver.readMenu(request, sized).thenCompose(menu -> typed(resolver, menu))
                        : completedFuture(sized));
    }

    private Body reply(Content.Document document) {
        Body body = range.isProbe() ? document.body() : range.of(request.loop(), document.body());
        String line = body.length() + "\t" + Utf8.repair(document.mediaType());
        synchronised = body.length() != Body.UNKNOWN;
        if (range.isProbe()) {
            body.close();
            return Replies.after(line, Bytes.empty());
        }
        return Replies.after(line, body);
    }
}
