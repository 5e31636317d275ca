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
import dev.gangway.gopher.model.Utf8;
import dev.gangway.gopher.serve.ContentResolver;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.DialectExchange;
import dev.gangway.gopher.wire.Replies;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A request in New Gopher. The reply is {@code size TAB type CRLF} and the bytes; a size of -1 runs to the close. */
final class NewExchange implements DialectExchange {
    private final GopherRequest inquiry;
    private final Range range;
    private final Optional<DataBlock> block;
    private final Optional<GopherError> flaw;

    /** Whether both sides can still tell where the next request and the next reply begin. */
    private boolean inStep = true;

    NewExchange(GopherRequest inquiry, Range range, Optional<DataBlock> block, Optional<GopherError> flaw) {
        this.inquiry = inquiry;
        this.range = range;
        this.block = block;
        this.flaw = flaw;
    }

    /** A request that is refused, and after which the connection is closed. */
    static NewExchange fatal(GopherRequest inquiry, GopherError refusal) {
        NewExchange call = new NewExchange(inquiry, Range.ALL, Optional.empty(), Optional.of(refusal));
        call.inStep = false;
        return call;
    }

    @Override
    public GopherRequest inquiry() {
        return inquiry;
    }

    @Override
    public Optional<DataBlock> block() {
        return block;
    }

    @Override
    public boolean allowsAnother() {
        return inStep && block.map(DataBlock::isWhole).orElse(true);
    }

    @Override
    public Body refuse(GopherError refusal) {
        Body menu = refusal.asMenu().in(NewMenuFormat.MENUS);
        return Replies.after(menu.length() + "\t" + ItemType.NEW_MENU, menu);
    }

    @Override
    public CompletableFuture<Body> answer(ContentResolver catalog) {
        CompletableFuture<LookupResult> finding =
                flaw.isPresent() ? failedFuture(new RefusedRequest(flaw.get())) : catalog.find(inquiry);
        CompletableFuture<Body> reply =
                finding.thenCompose(found -> document(catalog, found)).thenApply(this::reply);
        // Data that nobody wanted still stands between this request and the next.
        return block.map(data -> reply.handle((body, failure) -> data.isShort())
                        .thenCompose(isShort -> isShort ? Futures.done() : data.skip(inquiry.loop()))
                        .thenCompose(skipped -> reply))
                .orElse(reply);
    }

    private CompletableFuture<Content.Document> document(ContentResolver catalog, LookupResult found) {
        Optional<AskForm> form = found.form();
        if (form.isPresent() && block.isEmpty()) {
            return completedFuture(Interaction.of(form.get(), inquiry.selector()));
        }
        return Interaction.answered(inquiry, found)
                .thenCompose(asked -> catalog.fetch(asked, found))
                .thenCompose(content -> catalog.follow(inquiry, content))
                .thenCompose(content -> typed(catalog, content))
                .thenApply(document -> Interaction.orPrompt(inquiry, found, document));
    }

    /** The content as bytes of a known type, and if possible of a known size. */
    private CompletableFuture<Content.Document> typed(ContentResolver catalog, Content content) {
        if (content instanceof Menu menu) {
            return completedFuture(new Content.Document(ItemType.NEW_MENU, menu.in(NewMenuFormat.MENUS)));
        } else if (content instanceof Content.Moved moved) {
            return typed(catalog, moved.asMenu());
        }
        return OutputMeasurer.of(inquiry.loop(), (Content.Document) content)
                .thenCompose(sized -> sized.is(ItemType.GOPHER_MENU) || sized.is(ItemType.PLUS_MENU)
                        ? catalog.readMenu(inquiry, sized).thenCompose(menu -> typed(catalog, menu))
                        : completedFuture(sized));
    }

    private Body reply(Content.Document document) {
        Body body = range.isProbe() ? document.body() : range.of(inquiry.loop(), document.body());
        String line = body.length() + "\t" + Utf8.repair(document.mediaType());
        inStep = body.length() != Body.UNKNOWN;
        if (range.isProbe()) {
            body.close();
            return Replies.after(line, Bytes.empty());
        }
        return Replies.after(line, body);
    }
}
