package dev.gangway.simulation;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.Observers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** A store of one node that has no limits and no expiry. It answers by way of the disk pool, so never at once. */
final class MemoryStore implements Store {
    private final Map<SessionId, Session> sessions = new HashMap<>();
    private final Map<String, String> telegrams = new HashMap<>();
    private final Observers<Purge> observers = new Observers<>();
    private final Disk disk;
    private boolean broken;
    private int loads;

    MemoryStore(Disk disk) {
        this.disk = disk;
    }

    /** Makes every later load fail, as it does when Redis is down. */
    void breakDown() {
        broken = true;
    }

    int loads() {
        return loads;
    }

    int sessions() {
        return sessions.size();
    }

    @Override
    public CompletableFuture<Optional<Session>> load(SessionId id) {
        loads++;
        return broken
                ? CompletableFuture.failedFuture(new Failure(Failure.Kind.UNAVAILABLE, "the store is down"))
                : disk.call(() -> Optional.ofNullable(sessions.get(id)));
    }

    @Override
    public CompletableFuture<Void> create(SessionId id, Session session) {
        return write(() -> sessions.put(id, session));
    }

    @Override
    public CompletableFuture<Optional<Revision>> update(SessionId id, Function<Session, Revision> change) {
        return disk.call(() -> {
            Optional<Revision> revision = Optional.ofNullable(sessions.get(id)).map(change);
            revision.ifPresent(next -> {
                sessions.remove(id);
                sessions.put(next.id(), next.session());
            });
            return revision;
        });
    }

    @Override
    public CompletableFuture<Void> delete(SessionId id) {
        return write(() -> sessions.remove(id));
    }

    @Override
    public CompletableFuture<Integer> endSessionsOf(Key user) {
        return disk.call(() -> {
            int before = sessions.size();
            sessions.values().removeIf(session -> session.belongsTo(user));
            return before - sessions.size();
        });
    }

    @Override
    public CompletableFuture<Optional<String>> telegram(String name) {
        return disk.call(() -> Optional.ofNullable(telegrams.get(name)));
    }

    @Override
    public CompletableFuture<Void> setTelegram(String name, String value) {
        return write(() -> telegrams.put(name, value));
    }

    @Override
    public CompletableFuture<Boolean> deleteTelegram(String name) {
        return disk.call(() -> telegrams.remove(name) != null);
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
        return new Report("store", sessions.size() + " sessions in memory", List.of(), Optional.empty());
    }

    private CompletableFuture<Void> write(Runnable change) {
        return disk.call(() -> {
            change.run();
            return null;
        });
    }
}
