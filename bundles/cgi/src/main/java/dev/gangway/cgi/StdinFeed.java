package dev.gangway.cgi;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.FileBody;
import dev.gangway.api.io.Futures;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.process.Child;
import dev.gangway.api.web.Request;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A request's body on its way to a program's stdin. Call it on the request's loop. */
final class StdinFeed {
    private final Request request;
    private final CompletableFuture<Void> done = new CompletableFuture<>();
    private long lastFed;

    StdinFeed(Request request) {
        this.request = request;
        this.lastFed = request.loop().nanoTime();
    }

    /** Keeps the body for a program that may still need it after its request has ended, unless memory runs short. */
    void outlastRequest() {
        Body body = request.body();
        if (body instanceof FileBody spooled) {
            spooled.keepUntil(done);
        } else if (body.length() > 0) {
            request.ended().thenRun(() -> request.loop().run(this::charge));
        }
    }

    private void charge() {
        if (!done.isDone()) {
            MemoryAccount memory = MemoryBudget.HEAP.open(MemoryUse.REQUEST, request.loop(), this::cancel);
            done.whenComplete((fed, failure) -> memory.close());
            if (!memory.tryCharge(request.body().length())) {
                cancel();
            }
        }
    }

    void start(Child child) {
        CompletableFuture<Void> fed =
                request.body().length() == 0 ? Futures.done() : request.loop().repeat(() -> feed(child));
        request.loop().when(fed, done::complete, done::completeExceptionally);
    }

    private CompletableFuture<Boolean> feed(Child child) {
        return request.loop().resume(request.body().read()).thenCompose(piece -> {
            lastFed = request.loop().nanoTime();
            // A write fails if the program does not want the rest, which is its right.
            return piece.hasRemaining()
                    ? child.write(piece).handle((written, refused) -> refused == null)
                    : completedFuture(false);
        });
    }

    void cancel() {
        done.cancel(false);
    }

    /** Completes when the program has all that it wants of the body, and fails if it cannot be given that. */
    CompletableFuture<Void> done() {
        return done;
    }

    /** How long ago the program last took some. */
    Duration idle() {
        return Duration.ofNanos(request.loop().nanoTime() - lastFed);
    }
}
