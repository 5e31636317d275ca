package dev.gangway.api.io;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The trampoline behind {@link Loop#repeat}. */
final class Repetition implements Runnable {
    private static final int STEPS_A_TURN = 32;

    final CompletableFuture<Void> done = new CompletableFuture<>();
    private final Loop loop;
    private final Supplier<CompletableFuture<Boolean>> step;

    Repetition(Loop loop, Supplier<CompletableFuture<Boolean>> step) {
        this.loop = loop;
        this.step = step;
    }

    @Override
    public void run() {
        for (int i = 0; i < STEPS_A_TURN; i++) {
            CompletableFuture<Boolean> again = Futures.attempt(step);
            if (!Futures.hasSucceeded(again)) {
                loop.when(again, this::proceed, done::completeExceptionally);
                return;
            }
            if (!again.join()) {
                done.complete(null);
                return;
            }
        }
        loop.execute(this);
    }

    private void proceed(boolean again) {
        if (again) {
            run();
        } else {
            done.complete(null);
        }
    }
}
