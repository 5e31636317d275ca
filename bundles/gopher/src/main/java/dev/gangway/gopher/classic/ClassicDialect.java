package dev.gangway.gopher.classic;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.site.Settings;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.serve.ClientConnection;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.Dialect;
import dev.gangway.gopher.wire.DialectExchange;
import dev.gangway.gopher.wire.InputBuffer;
import dev.gangway.gopher.wire.RequestLine;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the requests of the {@code gopher} listener, and tells Gopher+ from plain Gopher. */
public final class ClassicDialect implements Dialect {
    private static final Pattern DATA_HEAD = Pattern.compile("\\+(\\d{1,18}|-1|-2)");

    @Override
    public CompletableFuture<DialectExchange> read(
            RequestLine line, InputBuffer input, ClientConnection client, Settings settings) {
        ClassicRequest parsed = ClassicRequest.parse(line);
        GopherRequest request = new GopherRequest(
                client, settings, parsed.selector(), parsed.search().orElse(""), Optional.empty());
        Optional<GopherError> requestError = line.overlong()
                ? Optional.of(GopherError.TOO_LONG)
                : line.isGarbled() ? Optional.of(GopherError.MALFORMED) : Optional.empty();
        if (parsed.command().isEmpty()) {
            return completedFuture(new PlainExchange(request, requestError));
        }
        if (!parsed.hasData()) {
            return completedFuture(new PlusExchange(parsed, request, Optional.empty(), requestError));
        }
        return input.line(64).thenApply(head -> {
            Matcher transfer = DATA_HEAD.matcher(head.field(0).strip());
            if (!head.terminated() || !transfer.matches()) {
                return new PlusExchange(
                        parsed, request, Optional.of(new DataBlock(input, 0)), Optional.of(GopherError.MALFORMED));
            }
            DataBlock block = new DataBlock(input, Long.parseLong(transfer.group(1)));
            GopherRequest posted = request.with(request.search(), Optional.of(new GopherRequest.Data("", block)));
            return new PlusExchange(parsed, posted, Optional.of(block), requestError);
        });
    }
}
