package dev.gangway.gopher.classic;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.site.Settings;
import dev.gangway.gopher.model.Refusal;
import dev.gangway.gopher.serve.Caller;
import dev.gangway.gopher.serve.Inquiry;
import dev.gangway.gopher.wire.Call;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.Dialect;
import dev.gangway.gopher.wire.Inbox;
import dev.gangway.gopher.wire.Line;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the requests of the {@code gopher} listener, and tells Gopher+ from plain Gopher. */
public final class ClassicDialect implements Dialect {
    private static final Pattern DATA_HEAD = Pattern.compile("\\+(\\d{1,18}|-1|-2)");

    @Override
    public CompletableFuture<Call> read(Line line, Inbox inbox, Caller caller, Settings settings) {
        ClassicRequest request = ClassicRequest.parse(line);
        Inquiry inquiry = new Inquiry(
                caller, settings, request.selector(), request.search().orElse(""), Optional.empty());
        Optional<Refusal> flaw = line.overlong()
                ? Optional.of(Refusal.TOO_LONG)
                : line.isGarbled() ? Optional.of(Refusal.MALFORMED) : Optional.empty();
        if (request.command().isEmpty()) {
            return completedFuture(new PlainCall(inquiry, flaw));
        }
        if (!request.hasData()) {
            return completedFuture(new PlusCall(request, inquiry, Optional.empty(), flaw));
        }
        return inbox.line(64).thenApply(head -> {
            Matcher transfer = DATA_HEAD.matcher(head.field(0).strip());
            if (!head.terminated() || !transfer.matches()) {
                return new PlusCall(
                        request, inquiry, Optional.of(new DataBlock(inbox, 0)), Optional.of(Refusal.MALFORMED));
            }
            DataBlock block = new DataBlock(inbox, Long.parseLong(transfer.group(1)));
            Inquiry posted = inquiry.with(inquiry.search(), Optional.of(new Inquiry.Data("", block)));
            return new PlusCall(request, posted, Optional.of(block), flaw);
        });
    }
}
