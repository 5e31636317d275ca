package dev.gangway.internal.io;

import dev.gangway.api.io.Subscription;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Those who have asked to be told of something. Any thread may use it. One that throws does not stop the others. */
public final class Observers<T> {
    private static final Logger LOG = LoggerFactory.getLogger(Observers.class);

    private final List<Consumer<T>> observers = new CopyOnWriteArrayList<>();

    public Subscription add(Consumer<T> observer) {
        observers.add(observer);
        return () -> observers.remove(observer);
    }

    public boolean isEmpty() {
        return observers.isEmpty();
    }

    public void tell(T event) {
        for (Consumer<T> observer : observers) {
            try {
                observer.accept(event);
            } catch (RuntimeException e) {
                LOG.error("an observer failed", e);
            }
        }
    }
}
