package dev.gangway.gopher.newgopher;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.gopher.maps.ClassicMenuParser;
import dev.gangway.gopher.maps.NewMenuParser;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.MediaTypeSniffer;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.internal.io.ShortBodyReader;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * Finds the size and the type of a program's output. With a size the connection can go on afterwards, so the output is held
 * back while there is hope that it ends soon.
 */
final class OutputMeasurer {
    private static final int MOST_BYTES = 1 << 20;
    private static final Duration LONGEST = Duration.ofSeconds(1);
    private static final int SNIFFED = 8192;

    private OutputMeasurer() {}

    static CompletableFuture<Content.Document> of(GopherRequest request, Content.Document document) {
        String type = document.mediaType();
        if (document.body().length() != Body.UNKNOWN && !type.isEmpty()) {
            return completedFuture(document);
        }
        return ShortBodyReader.of(request.loop(), request.memory(), document.body(), LONGEST, MOST_BYTES)
                .thenApply(gathered ->
                        new Content.Document(type.isEmpty() ? sniff(gathered.opening()) : type, gathered.body()));
    }

    private static String sniff(ByteBuffer opening) {
        String start = ISO_8859_1
                .decode(opening.limit(Math.min(opening.limit(), SNIFFED)))
                .toString();
        if (ClassicMenuParser.opens(start)) {
            return ItemType.GOPHER_MENU;
        } else if (NewMenuParser.opensInteraction(start)) {
            return ItemType.INTERACTIVE;
        }
        return NewMenuParser.opens(start) ? ItemType.NEW_MENU : MediaTypeSniffer.mediaType(start);
    }
}
