package dev.gangway.pgi.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Loop;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The telegrams that one page can reach, in all three scopes. It is used on the page's loop. */
public final class Telegrams {
    private static final int MOST_IN_A_REQUEST = 1 << 20;
    private static final int OVERHEAD = 100;

    private final Store store;
    private final VisitorSession visitor;
    private final Loop loop;
    private final Map<String, String> ofRequest = new HashMap<>();
    private long size;

    public Telegrams(Store store, VisitorSession visitor, Loop loop) {
        this.store = store;
        this.visitor = visitor;
        this.loop = loop;
    }

    /**
     * Returns the telegram that {@code porthole} sees from {@code nest}. With {@code nest-only}, that is the nearest one on the way
     * to the root.
     */
    CompletableFuture<Optional<String>> get(TelegramRequest request, Key porthole, Nest nest) {
        Nest parent = nest.parent();
        return read(request.scope(), request.storedName(porthole, nest.position()))
                .thenCompose(value -> value.isEmpty() && request.nestOnly() && parent != null
                        ? get(request, porthole, parent)
                        : completedFuture(value));
    }

    /** Sets or deletes a telegram. Yields false if there was none to delete. */
    CompletableFuture<Boolean> put(TelegramRequest request, Key porthole, Nest nest) {
        String name = request.storedName(porthole, nest.position());
        Optional<String> value = request.value();
        return switch (request.scope()) {
            case REQUEST -> completedFuture(putInRequest(name, value));
            case SESSION -> {
                boolean found =
                        value.isPresent() || visitor.session().telegrams().containsKey(name);
                yield visitor.putTelegram(name, value).thenApply(done -> found);
            }
            case GLOBAL ->
                loop.resume(
                        value.isPresent()
                                ? store.setTelegram(name, value.get()).thenApply(done -> true)
                                : store.deleteTelegram(name));
        };
    }

    private CompletableFuture<Optional<String>> read(TelegramRequest.Scope scope, String name) {
        return switch (scope) {
            case REQUEST -> completedFuture(Optional.ofNullable(ofRequest.get(name)));
            case SESSION -> {
                visitor.requireSession();
                yield completedFuture(
                        Optional.ofNullable(visitor.session().telegrams().get(name)));
            }
            case GLOBAL -> loop.resume(store.telegram(name));
        };
    }

    private boolean putInRequest(String name, Optional<String> value) {
        Optional<String> old = Optional.ofNullable(ofRequest.get(name));
        long after = size - weigh(name, old) + weigh(name, value);
        if (after > MOST_IN_A_REQUEST) {
            throw new Failure(413, "the telegrams of one request would be over " + MOST_IN_A_REQUEST + " bytes");
        }
        size = after;
        ofRequest.compute(name, (same, replaced) -> value.orElse(null));
        return value.isPresent() || old.isPresent();
    }

    private static int weigh(String name, Optional<String> value) {
        return value.map(text -> OVERHEAD + name.length() + text.length()).orElse(0);
    }
}
