package dev.gangway.internal.web;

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
public final class Slot<T> {
    private static final Duration HOLD = Duration.ofSeconds(10);

    private final String name;
    /** The newest is last, and is the one in use. */
    private final Deque<T> handlers = new ArrayDeque<>();
    /** At most one for each connection. */
    private final Set<Consumer<T>> held = new LinkedHashSet<>();

    private volatile @Nullable T current;

    /** {@code name} is what to call the handler when it stays away. */
    public Slot(String name) {
        this.name = name;
    }

    /** The handler, on {@code loop}. */
    public CompletableFuture<T> take(Loop loop) {
        T handler = current;
        if (handler != null) {
            return completedFuture(handler);
        }
        CompletableFuture<T> next = new CompletableFuture<>();
        Subscription place = hold(next::complete);
        return loop.within(HOLD, next, () -> {
            place.close();
            return new Failure(
                    Failure.Kind.UNAVAILABLE, name + " has been away for " + Times.format(HOLD) + "; start it");
        });
    }

    public synchronized void fill(T handler) {
        handlers.addLast(handler);
        current = handler;
        held.forEach(request -> request.accept(handler));
        held.clear();
    }

    public synchronized void vacate(T handler) {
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
