package dev.gangway.internal.io;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.ChargedBuffer;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Gives a body a moment to end. One that does has a length, and can still fail before any of it has been sent. */
public final class ShortBodyReader {
    private final Loop loop;
    private final Body source;
    private final int mostBytes;
    private final ChargedBuffer held;
    private final CompletableFuture<Gathered> outcome = new CompletableFuture<>();
    /** The read that is under way. If the moment passes first, whoever takes the body gets its piece. */
    private @Nullable CompletableFuture<ByteBuffer> outstanding;

    /**
     * What came of it.
     *
     * @param body {@link Bytes} if the source has ended, and otherwise one that streams it from its start
     * @param opening what has been read so far, to look at
     */
    public record Gathered(Body body, ByteBuffer opening) {}

    private ShortBodyReader(Loop loop, MemoryAccount memory, Body source, int mostBytes) {
        this.held = new ChargedBuffer(memory);
        this.loop = loop;
        this.source = source;
        this.mostBytes = mostBytes;
    }

    /** Reads {@code source} until it ends, {@code moment} passes, or it is over {@code mostBytes}. Call it on the loop. */
    public static CompletableFuture<Gathered> of(
            Loop loop, MemoryAccount memory, Body source, Duration moment, int mostBytes) {
        ShortBodyReader gathering = new ShortBodyReader(loop, memory, source, mostBytes);
        Subscription timer = loop.after(moment, gathering::stream);
        loop.when(loop.repeat(gathering::step), done -> {}, gathering.outcome::completeExceptionally);
        return gathering.outcome.whenComplete((gathered, failure) -> timer.close());
    }

    private CompletableFuture<Boolean> step() {
        if (outcome.isDone()) {
            return completedFuture(false);
        }
        outstanding = loop.resume(source.read());
        return outstanding.thenApply(piece -> !outcome.isDone() && keep(piece));
    }

    private boolean keep(ByteBuffer piece) {
        outstanding = null;
        held.append(piece);
        if (!piece.hasRemaining()) {
            source.close();
            ByteBuffer whole = ByteBuffer.wrap(held.join());
            outcome.complete(new Gathered(Bytes.of(List.of(whole)), whole.duplicate()));
        } else if (held.size() > mostBytes) {
            stream();
        }
        return true;
    }

    private void stream() {
        try {
            ByteBuffer opening = ByteBuffer.wrap(held.join());
            Body rest = outstanding == null ? source : Bodies.resume(outstanding, source, source.length());
            outcome.complete(new Gathered(held.followedBy(rest, source.length()), opening));
        } catch (MemoryShortage e) {
            outcome.completeExceptionally(e);
        }
    }
}
