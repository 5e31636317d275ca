package dev.gangway.gopher.newgopher;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.gopher.maps.ClassicMenus;
import dev.gangway.gopher.maps.NewMenus;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Sniffing;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Finds the size and the type of a program's output. With a size the connection can go on afterwards, so the output is
 * held back while there is hope that it ends soon.
 */
final class Sizing {
    private static final int MOST_BYTES = 1 << 20;
    private static final Duration LONGEST = Duration.ofSeconds(1);

    private final Loop loop;
    private final Content.Document document;
    private final ByteArrayOutputStream held = new ByteArrayOutputStream();
    private final CompletableFuture<Content.Document> outcome = new CompletableFuture<>();

    /** The read that is under way. If patience ends first, whoever takes the body gets its piece. */
    private CompletableFuture<ByteBuffer> reading = completedFuture(Body.end());

    private Sizing(Loop loop, Content.Document document) {
        this.loop = loop;
        this.document = document;
    }

    static CompletableFuture<Content.Document> of(Loop loop, Content.Document document) {
        boolean known = document.body().length() != Body.UNKNOWN
                && !document.mediaType().isEmpty();
        return known ? completedFuture(document) : new Sizing(loop, document).start();
    }

    private CompletableFuture<Content.Document> start() {
        Subscription timer = loop.after(LONGEST, () -> stream(reading));
        outcome.whenComplete((sized, failure) -> timer.close());
        loop.when(loop.repeat(this::step), done -> {}, outcome::completeExceptionally);
        return outcome;
    }

    private CompletableFuture<Boolean> step() {
        if (outcome.isDone()) {
            return completedFuture(false);
        }
        CompletableFuture<ByteBuffer> read = loop.resume(document.body().read());
        reading = read;
        return read.thenApply(piece -> {
            if (outcome.isDone()) {
                return false;
            } else if (!piece.hasRemaining()) {
                document.body().close();
                settle(Bytes.of(held.toByteArray()));
                return false;
            }
            held.write(piece.array(), piece.arrayOffset() + piece.position(), piece.remaining());
            if (held.size() > MOST_BYTES) {
                stream(read);
            }
            return true;
        });
    }

    private void stream(CompletableFuture<ByteBuffer> last) {
        Body source = document.body();
        Body rest = last.isDone() && !last.isCompletedExceptionally() ? source : new Resumed(last, source);
        settle(Bodies.prepend(ByteBuffer.wrap(held.toByteArray()), rest, source.length()));
    }

    private void settle(Body body) {
        outcome.complete(new Content.Document(document.mediaType().isEmpty() ? sniff() : document.mediaType(), body));
    }

    private String sniff() {
        String start = new String(held.toByteArray(), 0, Math.min(held.size(), 8192), ISO_8859_1);
        if (ClassicMenus.opens(start)) {
            return ItemType.GOPHER_MENU;
        } else if (NewMenus.opensInteraction(start)) {
            return ItemType.INTERACTIVE;
        }
        return NewMenus.opens(start) ? ItemType.NEW_MENU : Sniffing.mediaType(start);
    }

    /** A body whose first read was started by someone else. */
    private static final class Resumed implements Body {
        private final Body source;
        private @Nullable CompletableFuture<ByteBuffer> first;

        Resumed(CompletableFuture<ByteBuffer> first, Body source) {
            this.first = first;
            this.source = source;
        }

        @Override
        public long length() {
            return UNKNOWN;
        }

        @Override
        public CompletableFuture<ByteBuffer> read() {
            CompletableFuture<ByteBuffer> started = first;
            first = null;
            return started == null ? source.read() : started;
        }

        @Override
        public void close() {
            source.close();
        }
    }
}
