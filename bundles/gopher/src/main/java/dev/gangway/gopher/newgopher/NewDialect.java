package dev.gangway.gopher.newgopher;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.site.Settings;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.serve.ClientConnection;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.gopher.text.Utf8;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.Dialect;
import dev.gangway.gopher.wire.DialectExchange;
import dev.gangway.gopher.wire.InputBuffer;
import dev.gangway.gopher.wire.RequestLine;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/**
 * Reads the requests of the {@code newgopher} listener. A tab makes a request complex:
 *
 * <pre>
 * selector CRLF
 * selector TAB search [TAB range] CRLF size TAB type CRLF data
 * </pre>
 */
public final class NewDialect implements Dialect {
    private static final Pattern SIZE = Pattern.compile("\\d{1,18}");

    @Override
    public CompletableFuture<DialectExchange> read(
            RequestLine line, InputBuffer input, ClientConnection client, Settings settings) {
        GopherRequest request = new GopherRequest(client, settings, line.field(0), line.field(1), Optional.empty());
        if (!client.secure() && !client.remote().getAddress().isLoopbackAddress()) {
            return completedFuture(NewExchange.fatal(request, GopherError.NEEDS_TLS));
        }
        if (line.overlong() || !line.terminated()) {
            return completedFuture(
                    NewExchange.fatal(request, line.overlong() ? GopherError.TOO_LONG : GopherError.MALFORMED));
        }
        if (line.fields().size() == 1) {
            return completedFuture(exchange(line, request, Optional.empty()));
        }
        return input.line(256).thenApply(head -> {
            if (!head.terminated()
                    || !isClean(head, 2)
                    || !SIZE.matcher(head.field(0)).matches()) {
                return NewExchange.fatal(request, GopherError.MALFORMED);
            }
            long size = Long.parseLong(head.field(0));
            if (size > settings.limits().requestBody()) {
                return NewExchange.fatal(request, GopherError.TOO_LARGE);
            }
            if (size == 0 && head.field(1).isEmpty()) {
                return exchange(line, request, Optional.empty());
            }
            DataBlock block = new DataBlock(input, size);
            GopherRequest.Data data = new GopherRequest.Data(ItemType.expand(head.field(1)), block);
            // An interactive step may be answered with nothing; any other empty upload is no upload.
            return size == 0 && !data.mediaType().equals(ItemType.INTERACTIVE)
                    ? exchange(line, request, Optional.empty())
                    : exchange(line, request.with(request.search(), Optional.of(data)), Optional.of(block));
        });
    }

    private static DialectExchange exchange(RequestLine line, GopherRequest request, Optional<DataBlock> block) {
        Optional<Range> range = Range.parse(line.field(2));
        boolean sound = range.isPresent() && isClean(line, 3);
        return new NewExchange(
                request, range.orElse(Range.ALL), block, sound ? Optional.empty() : Optional.of(GopherError.MALFORMED));
    }

    private static boolean isClean(RequestLine line, int mostFields) {
        return line.fields().size() <= mostFields
                && !line.overlong()
                && !line.isGarbled()
                && !line.field(0).startsWith(Utf8.BYTE_ORDER_MARK)
                && line.fields().stream().allMatch(Utf8::isValid);
    }
}
