package dev.gangway.gopher.newgopher;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.FileBody;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.gopher.text.ByteOrderMarkFilter;
import dev.gangway.gopher.text.TransformedBody;
import dev.gangway.gopher.text.Utf8;
import dev.gangway.internal.io.ShortBodyReader;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** New Gopher forbids sending a byte-order mark. Sizes and ranges count the text without it. */
final class ByteOrderMarks {
    private static final int LONGEST_MARK = 4;

    private record Peeked(Body body, ByteBuffer start) {}

    private ByteOrderMarks() {}

    static CompletableFuture<Content.Document> strip(GopherRequest request, Content.Document document) {
        String type = document.mediaType();
        boolean text = ItemType.isTextual(type);
        if (!text && !type.isEmpty()) {
            return completedFuture(document);
        }
        ByteOrderMarkFilter filter = new ByteOrderMarkFilter(text);
        String utf8Type = type.replaceFirst("(?i)charset=\"?utf-(16|32)\\w*\"?", "charset=utf-8");
        if (document.body().length() == Body.UNKNOWN) {
            return completedFuture(new Content.Document(
                    utf8Type, new TransformedBody(request.loop(), document.body(), filter, Body.UNKNOWN)));
        }
        return peek(request, document.body()).thenApply(peeked -> {
            ByteBuffer first = peeked.start();
            String start = ISO_8859_1
                    .decode(first.slice(first.position(), Math.min(LONGEST_MARK, first.remaining())))
                    .toString();
            if (start.startsWith(Utf8.BYTE_ORDER_MARK)) {
                return new Content.Document(type, skip(request, peeked.body(), Utf8.BYTE_ORDER_MARK.length()));
            }
            return filter.changes(start)
                    ? new Content.Document(
                            utf8Type, new TransformedBody(request.loop(), peeked.body(), filter, Body.UNKNOWN))
                    : new Content.Document(type, peeked.body());
        });
    }

    private static Body skip(GopherRequest request, Body body, int count) {
        if (body.length() == count) {
            body.close();
            return Bytes.empty();
        }
        return new Range(count, Long.MAX_VALUE, false).of(request.loop(), body);
    }

    /** A file stays a file, so that a range can still seek in it. */
    private static CompletableFuture<Peeked> peek(GopherRequest request, Body body) {
        if (body instanceof Bytes whole) {
            return completedFuture(
                    new Peeked(body, whole.slices().stream().findFirst().orElseGet(Body::end)));
        } else if (body instanceof FileBody file) {
            return request.loop()
                    .resume(file.stretch(0, Math.min(LONGEST_MARK, file.length()))
                            .read())
                    .thenApply(start -> new Peeked(body, start));
        }
        return ShortBodyReader.of(request.loop(), request.memory(), body, Duration.ofSeconds(1), LONGEST_MARK)
                .thenApply(gathered -> new Peeked(gathered.body(), gathered.opening()));
    }
}
