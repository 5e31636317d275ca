package dev.gangway.gopher.newgopher;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.site.Limits;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.gopher.hole.LookupResult;
import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.gopher.wire.Replies;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Forms and searches as New Gopher's interactive items. The client is sent a line to follow and a text of
 * {@code Question: answer} lines. The user edits the text and sends it back, and the program gets what it would have got
 * from a Gopher+ client.
 */
public final class InteractiveItems {
    private static final int MOST_BYTES = 64 * 1024;
    private static final AskForm SEARCH = AskForm.parse(List.of("Ask: Search"));

    /** The search string on the line to follow, by which the answer to the prompt for a search is known. */
    private static final String PROMPTED = "?";

    private InteractiveItems() {}

    static Content.Document of(AskForm form, String selector) {
        return Content.Document.of(ItemType.INTERACTIVE, "s\tSend\t" + selector + "\r\n" + text(form));
    }

    /** A search that is opened without words asks for them, unless its program leads an interaction of its own. */
    static Content.Document orPrompt(GopherRequest request, LookupResult found, Content.Document document) {
        boolean bare = request.search().isEmpty()
                && request.data().isEmpty()
                && !request.selector().contains("?");
        if (!found.isSearch() || !bare || document.is(ItemType.INTERACTIVE)) {
            return document;
        }
        document.body().close();
        return Content.Document.of(
                ItemType.INTERACTIVE, "s\tSearch\t" + request.selector() + "\t" + PROMPTED + "\r\n" + text(SEARCH));
    }

    /** The request with an edited text turned into the form's answers, or into the words to search for. */
    static CompletableFuture<GopherRequest> answered(GopherRequest request, LookupResult found) {
        GopherRequest.Data data = request.data().orElse(null);
        boolean prompted = found.isSearch() && request.search().equals(PROMPTED);
        if (data == null
                || !MediaTypes.essence(data.mediaType()).equals(ItemType.INTERACTIVE)
                || (found.form().isEmpty() && !prompted)) {
            return completedFuture(request);
        }
        CompletableFuture<byte[]> sent = request.loop()
                .within(
                        Limits.STALL_TIME,
                        Bodies.collect(
                                request.loop(),
                                request.memory(),
                                data.body(),
                                MOST_BYTES,
                                () -> new RefusedRequest(GopherError.TOO_LARGE)),
                        () -> new RefusedRequest(GopherError.WRONG_SIZE));
        return sent.thenApply(bytes -> {
            String edited = new String(bytes, ISO_8859_1);
            if (found.form().isEmpty()) {
                return request.with(Item.field(answers(SEARCH, edited)).strip(), Optional.empty());
            }
            Body lines = Replies.of(answers(found.form().get(), edited));
            return request.with(request.search(), Optional.of(new GopherRequest.Data(ItemType.PLAIN_TEXT, lines)));
        });
    }

    /** The text to edit, with each preset answer in place. */
    public static String text(AskForm form) {
        StringBuilder text = new StringBuilder();
        for (AskForm.Question question : form.questions()) {
            switch (question.kind()) {
                case NOTE -> text.append("# ").append(question.prompt()).append('\n');
                case FILE -> {}
                default ->
                    text.append(label(question))
                            .append(' ')
                            .append(question.preset())
                            .append('\n');
            }
        }
        return text.toString();
    }

    /** The answers in an edited text, a line each. A question whose line is gone has its preset answer. */
    public static String answers(AskForm form, String edited) {
        List<String> lines = new ArrayList<>(edited.lines().toList());
        StringBuilder answers = new StringBuilder();
        for (AskForm.Question question : form.questions()) {
            if (question.kind() != AskForm.Kind.NOTE && question.kind() != AskForm.Kind.FILE) {
                String label = label(question);
                Optional<String> line =
                        lines.stream().filter(each -> each.startsWith(label)).findFirst();
                line.ifPresent(lines::remove);
                answers.append(question.kind() == AskForm.Kind.LONG ? "1\n" : "")
                        .append(line.map(
                                        found -> found.substring(label.length()).strip())
                                .orElse(question.preset()))
                        .append('\n');
            }
        }
        return answers.toString();
    }

    private static String label(AskForm.Question question) {
        String hint =
                switch (question.kind()) {
                    case CHOOSE -> " (" + String.join(", ", question.choices()) + ")";
                    case SELECT -> " (1 for yes, 0 for no)";
                    default -> "";
                };
        return question.prompt().replaceFirst(":$", "") + hint + ":";
    }
}
