package dev.gangway.store.redis;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.Observers;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.store.Evictions;
import dev.gangway.internal.store.Quota;
import dev.gangway.internal.store.SessionText;
import dev.gangway.internal.store.SharedFiles;
import dev.gangway.internal.store.StoreStatus;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The store that nodes share. It keeps no copy of a session, so a change on one node is seen at once on all. */
final class RedisStore implements Store, AutoCloseable {
    /** The version of the keys' names and contents. It follows the site's prefix. */
    private static final String FORMAT = "v1:";

    private static final Logger LOG = LoggerFactory.getLogger(RedisStore.class);
    private static final Long DONE = 1L;
    private static final int MOST_ATTEMPTS = 200;
    private static final int TURNSTILES = 256;
    private static final Duration PROBE_PAUSE = Duration.ofMillis(500);

    private final Supplier<Quota> quota;
    private final Locator locator;
    private final LuaScript script;
    private final Subscriber subscriber;
    private final RedisConnectionPool calls;
    private final SharedFiles files;
    private final CheckIn checkIn;
    private final PurgeSender purges;
    private final Observers<Purge> observers = new Observers<>();
    private final Evictions evictions = new Evictions();
    private final Subscription prober;

    /** One node's changes to a session take turns, so that only nodes compete in Redis. */
    private final List<Lock> turnstiles =
            Stream.<Lock>generate(ReentrantLock::new).limit(TURNSTILES).toList();

    /** It closes {@code locator} with itself. */
    RedisStore(Locator locator, String prefix, NodeFile file, Supplier<Quota> quota) {
        this.locator = locator;
        this.quota = quota;
        // Channels, unlike keys, are common to all of a server's databases.
        String channel = prefix + FORMAT + "purges:" + locator.database();
        String node = UUID.randomUUID().toString();
        Optional<String> predecessor = file.claim(node);
        LOG.info("this is the node {}", node);
        script = new LuaScript("store.lua", prefix + FORMAT);
        subscriber = new Subscriber(locator, channel);
        calls = new RedisConnectionPool(subscriber);
        files = new RedisFiles(calls, prefix + FORMAT + "file:");
        checkIn = new CheckIn(subscriber, prefix + FORMAT, channel, node, predecessor.orElse(""));
        purges = new PurgeSender(checkIn, file, predecessor.isPresent());
        prober = Threads.every(PROBE_PAUSE, "redis-probe", () -> {
            evictions.flush();
            calls.probe(line -> script.call(line, "probe"));
        });
        subscriber.start(new PurgeReceiver(node, observers));
        purges.start();
    }

    SharedFiles files() {
        return files;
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
            String text = SessionText.format(session);
            if (script.call(line, "create", id.hash(), text, idle(), now.sessions(), session.hasUser())
                    instanceof List<?> evicted) {
                evictions.add((Long) evicted.get(0), (Long) evicted.get(1));
            }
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
    public CompletableFuture<Integer> endSessionsOf(Key user) {
        return calls.submit(line -> {
            int ended = 0;
            for (String from = "-inf"; !from.isEmpty(); ) {
                List<?> step = (List<?>) requireNonNull(script.call(line, "end_user", user, from));
                ended += ((Long) step.get(0)).intValue();
                from = (String) step.get(1);
            }
            return ended;
        });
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
        observers.tell(purge);
        return purges.send(purge);
    }

    @Override
    public Subscription onPurge(Consumer<Purge> observer) {
        return observers.add(observer);
    }

    @Override
    public Report report() {
        Optional<Outage> outage = subscriber
                .outage()
                .or(() -> checkIn.refusal().map(Outage::new))
                .or(() -> calls.refusal().map(Outage::new));
        String state = outage.map(down -> "Redis: " + down.failure().getMessage())
                .orElseGet(() -> "Redis at " + subscriber.address());
        return new StoreStatus(
                        state + locator.remark(),
                        checkIn.sessions(),
                        quota.get(),
                        evictions,
                        purges.pending(),
                        outage.map(Outage::health))
                .report(locator.metrics());
    }

    @Override
    public void close() {
        prober.close();
        purges.close();
        subscriber.close();
        calls.close();
        locator.close();
    }

    private Optional<Revision> revise(RedisConnection line, String hash, Function<Session, Revision> change) {
        Object found = script.call(line, "peek", hash);
        for (int attempt = 0; found instanceof String before; attempt++) {
            if (attempt == MOST_ATTEMPTS) {
                throw contention();
            }
            Revision revision = quota.get().revise(session(before), change);
            String after = SessionText.format(revision.session());
            found = script.call(
                    line,
                    "swap",
                    hash,
                    before,
                    revision.id().hash(),
                    after,
                    idle(),
                    revision.session().hasUser());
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
