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
import dev.gangway.gopher.text.TransformedBody;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.DialectExchange;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A request in Gopher+: for an item or one of its views ({@code +}), its attributes ({@code !}), or its items' ({@code $}). */
final class PlusExchange implements DialectExchange {

    private final ClassicRequest parsed;
    private final GopherRequest request;
    private final Optional<DataBlock> block;
    private final Optional<GopherError> requestError;
    private final PlusReplies replies;

    /** Set once the command has turned out to be a plain client's search. */
    private @Nullable DialectExchange search;

    PlusExchange(
            ClassicRequest parsed,
            GopherRequest request,
            Optional<DataBlock> block,
            Optional<GopherError> requestError) {
        this.parsed = parsed;
        this.request = request;
        this.block = block;
        this.requestError = requestError;
        this.replies = new PlusReplies(request);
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
    public Body refuse(GopherError error) {
        return search == null ? replies.error(error) : search.refuse(error);
    }

    @Override
    public CompletableFuture<Body> answer(ContentResolver resolver) {
        if (requestError.isPresent()) {
            throw new RefusedRequest(requestError.get());
        }
        return resolver.find(request).thenCompose(found -> {
            if (found.takesSearch() && parsed.mayBeSearch()) {
                search = new PlainExchange(request.with(parsed.command(), Optional.empty()), Optional.empty());
                return search.answer(resolver);
            }
            return switch (parsed.command().charAt(0)) {
                case '!' -> attributes(resolver, found);
                case '$' -> attributesOfItems(resolver, found);
                default -> view(resolver, found).thenCompose(content -> transfer(resolver, content));
            };
        });
    }

    private CompletableFuture<Body> attributes(ContentResolver resolver, LookupResult found) {
        return resolver.describe(request, found).thenApply(own -> replies.attributes(List.of(own), parsed.argument()));
    }

    /** A document has no items, so it answers with its own attributes. */
    private CompletableFuture<Body> attributesOfItems(ContentResolver resolver, LookupResult found) {
        if (found.isDocument() || (found.form().isPresent() && block.isEmpty())) {
            return attributes(resolver, found);
        }
        return fetch(resolver, found).thenCompose(content -> {
            if (content instanceof Content.Moved moved) {
                return completedFuture(replies.moved(moved.to()));
            }
            if (content instanceof Content.Document document && !isReadable(document)) {
                document.body().close();
                return attributes(resolver, found);
            }
            return (content instanceof Menu menu
                            ? completedFuture(menu)
                            : resolver.readMenu(request, (Content.Document) content))
                    .thenCompose(menu -> resolver.describeEach(request, menu))
                    .thenApply(all -> replies.attributes(all, parsed.argument()));
        });
    }

    private static boolean isReadable(Content.Document document) {
        char type = ItemType.of(document.mediaType());
        return document.mediaType().isEmpty() || type == ItemType.MENU || type == ItemType.TEXT;
    }

    /** What a program or a route will answer is not known beforehand, so any view will do for those. */
    private CompletableFuture<Content> view(ContentResolver resolver, LookupResult found) {
        if (parsed.argument().isEmpty() || found.isGenerated()) {
            return fetch(resolver, found);
        }
        return resolver.describe(request, found).thenCompose(own -> {
            View view = View.choose(own.views(), parsed.argument())
                    .orElseThrow(() -> new RefusedRequest(GopherError.NO_SUCH_VIEW));
            if (view.equals(own.views().get(0)) || !found.isDocument()) {
                return fetch(resolver, found);
            }
            GopherRequest other = request.redirectedTo(view.selector());
            return resolver.find(other).thenCompose(sibling -> resolver.fetch(other, sibling));
        });
    }

    private CompletableFuture<Content> fetch(ContentResolver resolver, LookupResult found) {
        if (found.form().isPresent() && block.isEmpty()) {
            throw new RefusedRequest(GopherError.NEEDS_ANSWERS);
        }
        GopherRequest asked = found.form().map(this::withAnswers).orElse(request);
        return resolver.fetch(asked, found)
                .thenCompose(
                        content -> hasMoved(content) ? completedFuture(content) : resolver.follow(request, content));
    }

    /** A redirect after a form, or one that only adds a folder's slash, is not a move. */
    private boolean hasMoved(Content content) {
        return content instanceof Content.Moved moved
                && block.isEmpty()
                && !moved.to().selector().equals(request.selector() + "/");
    }

    private GopherRequest withAnswers(AskForm form) {
        Body answers =
                new TransformedBody(request.loop(), block.orElseThrow(), new AskAnswerNormalizer(form), Body.UNKNOWN);
        return request.with(request.search(), Optional.of(new GopherRequest.Data(ItemType.PLAIN_TEXT, answers)));
    }

    private CompletableFuture<Body> transfer(ContentResolver resolver, Content content) {
        if (content instanceof Menu menu) {
            return completedFuture(replies.menu(menu));
        } else if (content instanceof Content.Moved moved) {
            return completedFuture(replies.moved(moved.to()));
        }
        Content.Document document = (Content.Document) content;
        return document.is(ItemType.NEW_MENU)
                ? resolver.readMenu(request, document).thenApply(replies::menu)
                : completedFuture(replies.document(document.body()));
    }
}
