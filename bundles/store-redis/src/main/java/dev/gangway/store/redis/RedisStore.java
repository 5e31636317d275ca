package dev.gangway.store.redis;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.io.Threads;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Quota;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.SessionText;
import dev.gangway.api.store.Store;
import dev.gangway.api.web.Failure;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The store that nodes share. It keeps no copy of a session, so a change on one node is seen at once on all. */
final class RedisStore implements Store, AutoCloseable {
    /** The version of the keys' names and contents. It follows the site's prefix. */
    private static final String FORMAT = "v1:";

    private static final Long DONE = 1L;
    private static final int MOST_ATTEMPTS = 200;
    private static final int TURNSTILES = 256;
    private static final Duration PROBE_PAUSE = Duration.ofMillis(500);

    private final Supplier<Quota> quota;
    private final StoreScript script;
    private final Subscriber subscriber;
    private final ConnectionPool calls;
    private final PurgeChannel purges;
    private final Subscription prober;

    /** One node's changes to a session take turns, so that only nodes compete in Redis. */
    private final List<Lock> turnstiles =
            Stream.<Lock>generate(ReentrantLock::new).limit(TURNSTILES).toList();

    RedisStore(Endpoint endpoint, String prefix, Supplier<Quota> quota) {
        this.quota = quota;
        // Channels, unlike keys, are common to all of a server's databases.
        String channel = prefix + FORMAT + "purges:" + endpoint.url().database();
        script = new StoreScript(prefix + FORMAT);
        subscriber = new Subscriber(endpoint, channel);
        calls = new ConnectionPool(endpoint, subscriber::outage);
        purges = new PurgeChannel(calls, channel);
        prober = Threads.every(PROBE_PAUSE, "redis-probe", () -> calls.probe(line -> script.call(line, "probe")));
        subscriber.start(purges);
    }

    @Override
    public CompletableFuture<Optional<Session>> load(SessionId id) {
        return calls.submit(
                line -> text(script.call(line, "load", id.hash(), idle())).map(RedisStore::session));
    }

    @Override
    public CompletableFuture<Void> create(SessionId id, Session session) {
        return change(line -> {
            Quota now = quota.get();
            now.admit(session);
            script.call(line, "create", id.hash(), SessionText.format(session), idle(), now.sessions());
        });
    }

    @Override
    public CompletableFuture<Optional<Revision>> update(SessionId id, Function<Session, Revision> change) {
        Lock turnstile = turnstiles.get(Math.floorMod(id.hashCode(), TURNSTILES));
        return calls.submit(line -> {
            enter(turnstile);
            try {
                return revise(line, id.hash(), change);
            } finally {
                turnstile.unlock();
            }
        });
    }

    @Override
    public CompletableFuture<Void> delete(SessionId id) {
        return change(line -> script.call(line, "delete", id.hash()));
    }

    @Override
    public CompletableFuture<Optional<String>> telegram(String name) {
        return calls.submit(line -> text(script.call(line, "telegram", name)));
    }

    @Override
    public CompletableFuture<Void> setTelegram(String name, String value) {
        return change(line -> {
            Quota now = quota.get();
            now.admitTelegram(name, value);
            if (!DONE.equals(script.call(line, "set_telegram", name, value, now.sessions()))) {
                throw now.tooManyTelegrams();
            }
        });
    }

    @Override
    public CompletableFuture<Boolean> deleteTelegram(String name) {
        return calls.submit(line -> DONE.equals(script.call(line, "delete_telegram", name)));
    }

    @Override
    public CompletableFuture<Void> purge(Purge purge) {
        return purges.purge(purge);
    }

    @Override
    public Subscription onPurge(Consumer<Purge> observer) {
        return purges.observe(observer);
    }

    @Override
    public boolean isHealthy() {
        return subscriber.outage().isEmpty() && !calls.isRefusing();
    }

    @Override
    public void close() {
        prober.close();
        purges.close();
        subscriber.close();
        calls.close();
    }

    private Optional<Revision> revise(RedisConnection line, String hash, Function<Session, Revision> change) {
        Object found = script.call(line, "load", hash, idle());
        for (int attempt = 0; found instanceof String before; attempt++) {
            if (attempt == MOST_ATTEMPTS) {
                throw contention();
            }
            Revision revision = quota.get().revise(session(before), change);
            String after = SessionText.format(revision.session());
            found = script.call(line, "swap", hash, before, revision.id().hash(), after, idle());
            if (DONE.equals(found)) {
                return Optional.of(revision);
            }
        }
        return Optional.empty();
    }

    private CompletableFuture<Void> change(Consumer<RedisConnection> call) {
        return calls.submit(line -> {
                    call.accept(line);
                    return true;
                })
                .thenRun(() -> {});
    }

    private long idle() {
        return Math.max(1, quota.get().idle().toMillis());
    }

    private static void enter(Lock turnstile) {
        try {
            if (turnstile.tryLock(Endpoint.PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw contention();
    }

    private static Failure contention() {
        return new Failure(503, "too many requests are changing one session at once");
    }

    private static Optional<String> text(@Nullable Object answer) {
        return answer instanceof String text ? Optional.of(text) : Optional.empty();
    }

    private static Session session(String text) {
        return SessionText.parse(text)
                .orElseThrow(() -> new Failure(
                        503,
                        "a session in Redis was not written by Gangway; give this site a store.prefix of its own"));
    }
}
