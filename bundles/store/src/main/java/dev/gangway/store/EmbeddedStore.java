package dev.gangway.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Observers;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.io.Threads;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Quota;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.SessionText;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Percent;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The store of a single node. A session that is in memory, or known not to exist, is answered at once on the caller's
 * thread; all else goes through the {@link Committer}.
 *
 * <pre>
 * s/HASH  →  the session, as {@link SessionText}
 * u/HASH  →  when it was last used, in ms since 1970; apart, so that a use does not rewrite the session
 * t/NAME  →  a global telegram
 * </pre>
 *
 * All that a visitor wrote is URL-escaped, so none of it can pass for a chunk's header when the file is searched.
 */
final class EmbeddedStore implements Store, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedStore.class);
    private static final String SESSION = "s/";
    private static final String USED = "u/";
    private static final String TELEGRAM = "t/";

    private static final long SESSIONS_IN_MEMORY = 24L << 20;
    private static final long TELEGRAMS_IN_MEMORY = 4L << 20;
    private static final int WORD_BYTES = 100;

    /** The most sessions that one piece of work ends or notes the use of, so that no commit grows large. */
    private static final int SWEEP = 2_000;

    private final Supplier<Quota> quota;
    private final InstantSource clock;
    private final LastUses uses = new LastUses();
    private final CommittedCache<Session> sessions = new CommittedCache<>(SESSIONS_IN_MEMORY, EmbeddedStore::weigh);
    private final CommittedCache<Optional<String>> telegrams =
            new CommittedCache<>(TELEGRAMS_IN_MEMORY, value -> value.orElse("").length());
    private final Observers<Purge> observers = new Observers<>();
    private final Committer committer;
    private final Subscription sweeper;

    /** Throws {@link UnusableStore} if {@code opener} does. */
    EmbeddedStore(Supplier<StoreFile> opener, Supplier<Quota> quota, InstantSource clock) {
        this.quota = quota;
        this.clock = clock;
        committer = new Committer(opener, this::recall, this::confirm);
        sweeper = Threads.every(Duration.ofSeconds(1), "store-sweep", this::sweep);
    }

    @Override
    public CompletableFuture<Optional<Session>> load(SessionId id) {
        String hash = id.hash();
        // Until the file is open again after a failure, a session may seem gone because of a change that was refused.
        if (committer.isHealthy()) {
            if (!touch(hash)) {
                return completedFuture(Optional.empty());
            }
            Session known = sessions.get(hash);
            if (known != null) {
                return completedFuture(Optional.of(known));
            }
        }
        return committer.submit(records -> read(records, hash));
    }

    @Override
    public CompletableFuture<Void> create(SessionId id, Session session) {
        return change(records -> {
            Quota now = quota.get();
            now.admit(session);
            endSurplus(records, now.sessions() - 1);
            add(records, id.hash(), session);
        });
    }

    @Override
    public CompletableFuture<Optional<Revision>> update(SessionId id, Function<Session, Revision> change) {
        String hash = id.hash();
        return committer.submit(records -> read(records, hash).map(session -> {
            Revision revision = quota.get().revise(session, change);
            if (!revision.id().equals(id)) {
                end(records, hash);
                add(records, revision.id().hash(), revision.session());
            } else if (!revision.session().equals(session)) {
                write(records, hash, revision.session());
            }
            return revision;
        }));
    }

    @Override
    public CompletableFuture<Void> delete(SessionId id) {
        return change(records -> end(records, id.hash()));
    }

    @Override
    public CompletableFuture<Optional<String>> telegram(String name) {
        return Optional.ofNullable(telegrams.get(name))
                .map(CompletableFuture::completedFuture)
                .orElseGet(() -> committer.submit(records -> {
                    Optional<String> value = records.get(telegramKey(name)).map(Percent::decode);
                    telegrams.expect(name, value);
                    return value;
                }));
    }

    @Override
    public CompletableFuture<Void> setTelegram(String name, String value) {
        return change(records -> {
            Quota now = quota.get();
            now.admitTelegram(name, value);
            if (records.get(telegramKey(name)).isEmpty() && records.count(TELEGRAM) >= now.sessions()) {
                throw now.tooManyTelegrams();
            }
            telegrams.expect(name, Optional.of(value));
            records.put(telegramKey(name), Percent.encode(value));
        });
    }

    @Override
    public CompletableFuture<Boolean> deleteTelegram(String name) {
        return committer.submit(records -> {
            telegrams.forget(name);
            return records.remove(telegramKey(name));
        });
    }

    @Override
    public CompletableFuture<Void> purge(Purge purge) {
        observers.tell(purge);
        return Futures.done();
    }

    @Override
    public Subscription onPurge(Consumer<Purge> observer) {
        return observers.add(observer);
    }

    @Override
    public boolean isHealthy() {
        return committer.isHealthy();
    }

    /** Ends idle sessions and writes the times of use that lag. After a failure, this is what reopens the file. */
    CompletableFuture<Void> sweep() {
        return change(records -> {
            endSurplus(records, quota.get().sessions());
            saveUses(records, uses.takeLagging(SWEEP));
        });
    }

    @Override
    public void close() {
        sweeper.close();
        change(records -> saveUses(records, uses.takeUnsaved()));
        committer.close();
    }

    private CompletableFuture<Void> change(Consumer<ChecksummedMap> work) {
        return committer
                .submit(records -> {
                    work.accept(records);
                    return true;
                })
                .thenRun(() -> {});
    }

    private boolean touch(String hash) {
        return uses.touch(hash, clock.millis(), quota.get().idle().toMillis());
    }

    private Optional<Session> read(ChecksummedMap records, String hash) {
        if (!touch(hash)) {
            return Optional.empty();
        }
        Session known = sessions.get(hash);
        if (known != null) {
            return Optional.of(known);
        }
        Optional<Session> stored = records.get(SESSION + hash).flatMap(SessionText::parse);
        stored.ifPresent(session -> sessions.expect(hash, session));
        return stored;
    }

    private void add(ChecksummedMap records, String hash, Session session) {
        long now = clock.millis();
        write(records, hash, session);
        records.put(USED + hash, Long.toString(now));
        uses.add(hash, now);
    }

    private void write(ChecksummedMap records, String hash, Session session) {
        sessions.expect(hash, session);
        records.put(SESSION + hash, SessionText.format(session));
    }

    private void end(ChecksummedMap records, String hash) {
        sessions.forget(hash);
        uses.remove(hash);
        records.remove(SESSION + hash);
        records.remove(USED + hash);
    }

    private void endSurplus(ChecksummedMap records, int room) {
        long oldest = clock.millis() - quota.get().idle().toMillis();
        uses.surplus(oldest, room, SWEEP).forEach(hash -> end(records, hash));
    }

    private static void saveUses(ChecksummedMap records, Map<String, Long> times) {
        times.forEach((hash, time) -> records.put(USED + hash, time.toString()));
    }

    /** Makes memory agree with a file that has just been opened. */
    private void recall(ChecksummedMap records) {
        sessions.clear();
        telegrams.clear();
        Map<String, Long> saved = new HashMap<>();
        records.forEach(USED, (hash, time) -> saved.put(hash, Long.valueOf(time)));
        uses.restore(saved);
        LOG.debug("the store holds {} sessions", saved.size());
    }

    private void confirm() {
        sessions.confirm();
        telegrams.confirm();
    }

    private static String telegramKey(String name) {
        return TELEGRAM + Percent.encode(name);
    }

    private static int weigh(Session session) {
        long words = (long) session.preferons().size() + session.telegrams().size();
        return (int) Math.min(session.size() + words * WORD_BYTES, 1 << 30);
    }
}
