package dev.gangway.gopher.classic;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.gopher.hole.LookupResult;
import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.model.View;
import dev.gangway.gopher.serve.ContentResolver;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.DialectExchange;
import dev.gangway.gopher.wire.TransformedBody;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A request in Gopher+: for an item or one of its views ({@code +}), its attributes ({@code !}), or its items' ({@code $}). */
final class PlusExchange implements DialectExchange {
    /** About what the attributes of one item take in memory, beside its label. */
    private static final long ITEM_BYTES = 1024;

    private final ClassicRequest request;
    private final GopherRequest inquiry;
    private final Optional<DataBlock> block;
    private final Optional<GopherError> flaw;
    private final PlusReplies replies;

    /** Set once the command has turned out to be a plain client's search. */
    private @Nullable DialectExchange search;

    private long bytesHeld;

    PlusExchange(ClassicRequest request, GopherRequest inquiry, Optional<DataBlock> block, Optional<GopherError> flaw) {
        this.request = request;
        this.inquiry = inquiry;
        this.block = block;
        this.flaw = flaw;
        this.replies = new PlusReplies(inquiry);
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
    public long bytesHeld() {
        return bytesHeld;
    }

    @Override
    public Body refuse(GopherError refusal) {
        return search == null ? replies.error(refusal) : search.refuse(refusal);
    }

    @Override
    public CompletableFuture<Body> answer(ContentResolver catalog) {
        if (flaw.isPresent()) {
            throw new RefusedRequest(flaw.get());
        }
        return catalog.find(inquiry).thenCompose(found -> {
            if (found.isSearch() && request.mayBeSearch()) {
                search = new PlainExchange(inquiry.with(request.command(), Optional.empty()), Optional.empty());
                return search.answer(catalog);
            }
            return switch (request.command().charAt(0)) {
                case '!' -> attributes(catalog, found);
                case '$' -> attributesOfItems(catalog, found);
                default -> view(catalog, found).thenCompose(content -> transfer(catalog, content));
            };
        });
    }

    private CompletableFuture<Body> attributes(ContentResolver catalog, LookupResult found) {
        return catalog.describe(inquiry, found).thenApply(own -> replies.attributes(List.of(own), request.argument()));
    }

    /** A document has no items, so it answers with its own attributes. */
    private CompletableFuture<Body> attributesOfItems(ContentResolver catalog, LookupResult found) {
        if (found.isDocument() || (found.form().isPresent() && block.isEmpty())) {
            return attributes(catalog, found);
        }
        return fetch(catalog, found).thenCompose(content -> {
            if (content instanceof Content.Moved moved) {
                return completedFuture(replies.moved(moved.to()));
            }
            if (content instanceof Content.Document document && !isReadable(document)) {
                document.body().close();
                return attributes(catalog, found);
            }
            return (content instanceof Menu menu
                            ? completedFuture(menu)
                            : catalog.readMenu(inquiry, (Content.Document) content))
                    .thenCompose(menu -> catalog.describeEach(inquiry, menu))
                    .thenApply(all -> {
                        bytesHeld = all.stream()
                                .mapToLong(
                                        each -> ITEM_BYTES + each.item().label().length())
                                .sum();
                        return replies.attributes(all, request.argument());
                    });
        });
    }

    private static boolean isReadable(Content.Document document) {
        char type = ItemType.of(document.mediaType());
        return document.mediaType().isEmpty() || type == ItemType.MENU || type == ItemType.TEXT;
    }

    /** What a program or a route will answer is not known beforehand, so any view will do for those. */
    private CompletableFuture<Content> view(ContentResolver catalog, LookupResult found) {
        if (request.argument().isEmpty() || found.isGenerated()) {
            return fetch(catalog, found);
        }
        return catalog.describe(inquiry, found).thenCompose(own -> {
            View view = View.choose(own.views(), request.argument())
                    .orElseThrow(() -> new RefusedRequest(GopherError.NO_SUCH_VIEW));
            if (view.equals(own.views().get(0)) || !found.isDocument()) {
                return fetch(catalog, found);
            }
            GopherRequest other = inquiry.redirectedTo(view.selector());
            return catalog.find(other).thenCompose(sibling -> catalog.fetch(other, sibling));
        });
    }

    private CompletableFuture<Content> fetch(ContentResolver catalog, LookupResult found) {
        if (found.form().isPresent() && block.isEmpty()) {
            throw new RefusedRequest(GopherError.NEEDS_ANSWERS);
        }
        GopherRequest asked = found.form().map(this::withAnswers).orElse(inquiry);
        return catalog.fetch(asked, found)
                .thenCompose(
                        content -> hasMoved(content) ? completedFuture(content) : catalog.follow(inquiry, content));
    }

    /** A redirect after a form, or one that only adds a folder's slash, is not a move. */
    private boolean hasMoved(Content content) {
        return content instanceof Content.Moved moved
                && block.isEmpty()
                && !moved.to().selector().equals(inquiry.selector() + "/");
    }

    private GopherRequest withAnswers(AskForm form) {
        Body answers = new TransformedBody(inquiry.loop(), block.orElseThrow(), new AnswerLines(form), Body.UNKNOWN);
        return inquiry.with(inquiry.search(), Optional.of(new GopherRequest.Data(ItemType.PLAIN_TEXT, answers)));
    }

    private CompletableFuture<Body> transfer(ContentResolver catalog, Content content) {
        if (content instanceof Menu menu) {
            return completedFuture(replies.menu(menu));
        } else if (content instanceof Content.Moved moved) {
            return completedFuture(replies.moved(moved.to()));
        }
        Content.Document document = (Content.Document) content;
        return document.is(ItemType.NEW_MENU)
                ? catalog.readMenu(inquiry, document).thenApply(replies::menu)
                : completedFuture(replies.document(document.body()));
    }
}
