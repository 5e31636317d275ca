package dev.gangway.core.net;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.ChargedBuffer;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Listener;
import dev.gangway.api.text.Octets;
import dev.gangway.internal.io.ProxyHeader;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Takes the PROXY header, if there is one, off a Gopher connection from a trusted proxy. TLS begins only after it. */
final class ProxyHeaderReader {
    private static final Logger LOG = LoggerFactory.getLogger(ProxyHeaderReader.class);

    /** A binary header opens like the request for the root menu, so only a pause tells the two apart. */
    private static final ByteBuffer EMPTY_LINE = ByteBuffer.wrap(Octets.bytes("\r\n"));

    private static final Duration PAUSE = Duration.ofMillis(300);

    private final SocketLink link;
    private final ChargedBuffer opening;

    private ProxyHeaderReader(SocketLink link) {
        this.link = link;
        this.opening = new ChargedBuffer(link.memory());
    }

    /** Runs {@code next} once the link has its true addresses, and is ready to yield what follows the header. */
    static void read(SocketLink link, Runnable next) {
        Loop loop = link.loop();
        loop.when(
                loop.within(Limits.HEAD_TIME, loop.repeat(new ProxyHeaderReader(link)::step), TimeoutException::new),
                done -> next.run(),
                failure -> {
                    LOG.atLevel(failure instanceof ProtocolException ? Level.WARN : Level.DEBUG)
                            .log(
                                    "closed the Gopher connection from {}: {}",
                                    Listener.spell(link.remoteAddress()),
                                    failure.getMessage());
                    link.close();
                });
    }

    private CompletableFuture<Boolean> step() {
        CompletableFuture<ByteBuffer> piece = link.read();
        if (ByteBuffer.wrap(opening.join()).equals(EMPTY_LINE)) {
            Subscription timer = link.loop().after(PAUSE, link::abandonRead);
            piece = piece.whenComplete((bytes, failure) -> timer.close());
        }
        return piece.thenCompose(this::take);
    }

    private CompletableFuture<Boolean> take(ByteBuffer piece) {
        opening.append(piece);
        ByteBuffer bytes = ByteBuffer.wrap(opening.join());
        Optional<ProxyHeader> parsed;
        try {
            parsed = ProxyHeader.parse(bytes);
            if (parsed.isEmpty() && !piece.hasRemaining() && bytes.remaining() > "PROXY".length()) {
                throw new ProtocolException("it ended in its PROXY header");
            }
        } catch (ProtocolException e) {
            return failedFuture(e);
        }
        if (parsed.isEmpty() && piece.hasRemaining()) {
            return completedFuture(true);
        }
        ProxyHeader header = parsed.orElse(ProxyHeader.NONE);
        opening.clear();
        header.endpoints().ifPresent(link::standFor);
        link.unread(bytes.position(header.length()));
        return completedFuture(false);
    }
}
