package dev.gangway.core.route;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The place of a handler that can be swapped. While it is empty, requests wait for the next one. */
final class Slot<T> {
    static final Duration HOLD = Duration.ofSeconds(10);

    private final String bundle;
    /** The newest is last, and is the one in use. */
    private final Deque<T> handlers = new ArrayDeque<>();
    /** At most one for each connection. */
    private final Set<Consumer<T>> held = new LinkedHashSet<>();

    private volatile @Nullable T current;

    Slot(String bundle) {
        this.bundle = bundle;
    }

    /** The handler, on {@code loop}. */
    CompletableFuture<T> take(Loop loop) {
        T handler = current;
        if (handler != null) {
            return completedFuture(handler);
        }
        CompletableFuture<T> next = new CompletableFuture<>();
        Subscription place = hold(next::complete);
        return loop.within(HOLD, next, () -> {
            place.close();
            return new Failure(503, "the bundle " + bundle + " has been away for " + Times.format(HOLD) + "; start it");
        });
    }

    synchronized void fill(T handler) {
        handlers.addLast(handler);
        current = handler;
        held.forEach(request -> request.accept(handler));
        held.clear();
    }

    synchronized void vacate(T handler) {
        handlers.remove(handler);
        current = handlers.peekLast();
    }

    private synchronized Subscription hold(Consumer<T> request) {
        if (current == null) {
            held.add(request);
        } else {
            request.accept(current);
        }
        return () -> release(request);
    }

    private synchronized void release(Consumer<T> request) {
        held.remove(request);
    }
}
