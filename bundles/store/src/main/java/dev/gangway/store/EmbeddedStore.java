package dev.gangway.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.Observers;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.store.Evictions;
import dev.gangway.internal.store.Quota;
import dev.gangway.internal.store.SessionText;
import dev.gangway.internal.store.StoreStatus;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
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
 * t/NAME  →  a global telegram
 * </pre>
 *
 * {@link UseRecords} has the rest. All that a visitor wrote is URL-escaped, so none of it can pass for a chunk's header when the file is searched.
 */
final class EmbeddedStore implements Store, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedStore.class);
    private static final String SESSION = "s/";
    private static final String TELEGRAM = "t/";

    private static final long SESSIONS_IN_MEMORY = MemoryBudget.HEAP.fixedShare(24L << 20);
    private static final long TELEGRAMS_IN_MEMORY = SESSIONS_IN_MEMORY / 6;
    private static final int WORD_BYTES = 100;

    /** What {@link LastUses} keeps for every session. */
    private static final int USE_BYTES = 200;

    /** The most sessions that one piece of work ends or notes the use of, so that no commit grows large. */
    private static final int SWEEP = 2_000;

    private final Supplier<Quota> quota;
    private final InstantSource clock;
    private final LastUses uses = new LastUses();
    private final CommittedCache<Session> sessions = new CommittedCache<>(SESSIONS_IN_MEMORY, EmbeddedStore::weigh);
    private final CommittedCache<Optional<String>> telegrams =
            new CommittedCache<>(TELEGRAMS_IN_MEMORY, value -> value.orElse("").length());
    private final Observers<Purge> observers = new Observers<>();
    private final Evictions evictions = new Evictions();
    private final MemoryAccount memory = MemoryBudget.HEAP.openUncut();
    private final Committer committer;
    private final Subscription sweeper;
    private long charged;

    /** Throws {@link UnusableStore} if {@code opener} does. */
    EmbeddedStore(Supplier<StoreFile> opener, Supplier<Quota> quota, InstantSource clock) {
        this.quota = quota;
        this.clock = clock;
        committer = new Committer(opener, this::recall, this::confirm);
        sweeper = Threads.every(Duration.ofSeconds(1), "store-sweep", () -> {
            charge();
            sweep();
        });
    }

    /** Neither the caches nor the index can give way, so the rest of the budget does. */
    private void charge() {
        long bytes = SESSIONS_IN_MEMORY + TELEGRAMS_IN_MEMORY + (long) USE_BYTES * uses.size();
        if (memory.tryCharge(bytes - charged)) {
            charged = bytes;
        }
    }

    @Override
    public CompletableFuture<Optional<Session>> load(SessionId id) {
        String hash = id.hash();
        uses.establish(hash);
        // Until the file is open again after a failure, a session may seem gone because of a change that was refused.
        if (committer.trouble().isEmpty()) {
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
            add(records, id.hash(), session, true);
        });
    }

    @Override
    public CompletableFuture<Optional<Revision>> update(SessionId id, Function<Session, Revision> change) {
        String hash = id.hash();
        return committer.submit(records -> read(records, hash).map(session -> {
            Revision revision = quota.get().revise(session, change);
            if (revision.session().hasUser()) {
                uses.establish(hash);
            }
            if (!revision.id().equals(id)) {
                boolean provisional = uses.isProvisional(hash);
                end(records, hash);
                add(records, revision.id().hash(), revision.session(), provisional);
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

    /** This is one piece of work, so that no session can escape it by moving to another id. */
    @Override
    public CompletableFuture<Integer> endSessionsOf(Key user) {
        return committer.submit(records -> {
            List<String> owned = new ArrayList<>();
            records.forEach(SESSION, (hash, text) -> {
                if (text.contains(user.text())
                        && SessionText.parse(text)
                                .filter(session -> session.belongsTo(user))
                                .isPresent()) {
                    owned.add(hash);
                }
            });
            owned.forEach(hash -> end(records, hash));
            return owned.size();
        });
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
    public Report report() {
        Optional<Failure> trouble = committer.trouble();
        return new StoreStatus(
                        "embedded"
                                + trouble.map(failure -> ": " + failure.getMessage())
                                        .orElse(""),
                        uses.size(),
                        quota.get(),
                        evictions,
                        0,
                        trouble.map(failure -> StoreStatus.DOWN))
                .report(List.of());
    }

    /** Ends idle sessions and writes the times of use that lag. After a failure, this is what reopens the file. */
    CompletableFuture<Void> sweep() {
        evictions.flush();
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
        memory.close();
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

    private void add(ChecksummedMap records, String hash, Session session, boolean unseen) {
        LastUses.Saved use = new LastUses.Saved(clock.millis(), unseen && !session.hasUser());
        write(records, hash, session);
        UseRecords.put(records, hash, use);
        uses.add(hash, use);
    }

    private void write(ChecksummedMap records, String hash, Session session) {
        sessions.expect(hash, session);
        records.put(SESSION + hash, SessionText.format(session));
    }

    private void end(ChecksummedMap records, String hash) {
        sessions.forget(hash);
        uses.remove(hash);
        records.remove(SESSION + hash);
        UseRecords.remove(records, hash);
    }

    private void endSurplus(ChecksummedMap records, int room) {
        long oldest = clock.millis() - quota.get().idle().toMillis();
        List<String> expired = uses.idleSince(oldest, SWEEP);
        expired.forEach(hash -> end(records, hash));
        for (int ended = expired.size(); ended < SWEEP; ended++) {
            Optional<String> surplus = uses.surplus(room);
            if (surplus.isEmpty()) {
                return;
            }
            boolean provisional = uses.isProvisional(surplus.get());
            end(records, surplus.get());
            evictions.add(provisional ? 1 : 0, provisional ? 0 : 1);
        }
    }

    private static void saveUses(ChecksummedMap records, Map<String, LastUses.Saved> taken) {
        taken.forEach((hash, use) -> UseRecords.put(records, hash, use));
    }

    /** Makes memory agree with a file that has just been opened. */
    private void recall(ChecksummedMap records) {
        sessions.clear();
        telegrams.clear();
        uses.restore(UseRecords.recover(records));
        LOG.debug("the store holds {} sessions", uses.size());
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
