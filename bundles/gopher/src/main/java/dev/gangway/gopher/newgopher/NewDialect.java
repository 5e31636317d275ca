package dev.gangway.gopher.newgopher;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Refusal;
import dev.gangway.gopher.model.Utf8;
import dev.gangway.gopher.serve.Caller;
import dev.gangway.gopher.serve.Inquiry;
import dev.gangway.gopher.wire.Call;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.Dialect;
import dev.gangway.gopher.wire.Inbox;
import dev.gangway.gopher.wire.Line;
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
    private static final String BYTE_ORDER_MARK = Octets.of("\uFEFF");

    @Override
    public CompletableFuture<Call> read(Line line, Inbox inbox, Caller caller, Settings settings) {
        Inquiry inquiry = new Inquiry(caller, settings, line.field(0), line.field(1), Optional.empty());
        if (!caller.secure() && !caller.remote().getAddress().isLoopbackAddress()) {
            return completedFuture(NewCall.fatal(inquiry, Refusal.NEEDS_TLS));
        }
        if (line.overlong() || !line.terminated()) {
            return completedFuture(NewCall.fatal(inquiry, line.overlong() ? Refusal.TOO_LONG : Refusal.MALFORMED));
        }
        if (line.fields().size() == 1) {
            return completedFuture(call(line, inquiry, Optional.empty()));
        }
        return inbox.line(256).thenApply(head -> {
            if (!head.terminated()
                    || !isClean(head, 2)
                    || !SIZE.matcher(head.field(0)).matches()) {
                return NewCall.fatal(inquiry, Refusal.MALFORMED);
            }
            long size = Long.parseLong(head.field(0));
            if (size > settings.limits().requestBody()) {
                return NewCall.fatal(inquiry, Refusal.TOO_LARGE);
            }
            if (size == 0 && head.field(1).isEmpty()) {
                return call(line, inquiry, Optional.empty());
            }
            DataBlock block = new DataBlock(inbox, size);
            Inquiry.Data data = new Inquiry.Data(ItemType.spellOut(head.field(1)), block);
            // An interactive step may be answered with nothing; any other empty upload is no upload.
            return size == 0 && !data.mediaType().equals(ItemType.INTERACTIVE)
                    ? call(line, inquiry, Optional.empty())
                    : call(line, inquiry.with(inquiry.search(), Optional.of(data)), Optional.of(block));
        });
    }

    private static Call call(Line line, Inquiry inquiry, Optional<DataBlock> block) {
        Optional<Range> range = Range.parse(line.field(2));
        boolean sound = range.isPresent() && isClean(line, 3);
        return new NewCall(
                inquiry, range.orElse(Range.ALL), block, sound ? Optional.empty() : Optional.of(Refusal.MALFORMED));
    }

    private static boolean isClean(Line line, int mostFields) {
        return line.fields().size() <= mostFields
                && !line.overlong()
                && !line.isGarbled()
                && !line.field(0).startsWith(BYTE_ORDER_MARK)
                && line.fields().stream().allMatch(Utf8::isValid);
    }
}
