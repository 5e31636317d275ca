package dev.gangway.api.store;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Sessions, global telegrams and purges: what outlives a swap, a restart and, with Redis, a node.
 *
 * <p>Any thread may call it, and it never blocks. A write's future completes only once the write would survive kill -9.
 * Futures fail with a {@link Failure}: 413 for a write over a limit, which changes nothing, and 503 when the store
 * cannot be reached or written.
 */
@ProviderType
public interface Store extends StatusReporter {
    /** The session with this id, if it is live. Loading counts as use, and shows that its cookie has come back. */
    CompletableFuture<Optional<Session>> load(SessionId id);

    /**
     * Stores a session under a new id. It is <em>provisional</em> until it is loaded or holds a user. At
     * {@code limits.sessions} the oldest provisional session goes, or if there is none, the one that has been idle longest.
     */
    CompletableFuture<Void> create(SessionId id, Session session);

    /**
     * Changes a live session atomically, and moves it if the revision has another id. {@code change} may be called more
     * than once, on any thread. Yields what was stored, or nothing if there is no such session: none is ever made here.
     */
    CompletableFuture<Optional<Revision>> update(SessionId id, Function<Session, Revision> change);

    CompletableFuture<Void> delete(SessionId id);

    /**
     * Ends every session that {@linkplain Session#belongsTo belongs to} the user with this {@code g-user-} preferon, and yields their
     * number. It reads all sessions, so it is for an operator and not for a page.
     */
    default CompletableFuture<Integer> endSessionsOf(Key user) {
        return CompletableFuture.failedFuture(new Failure(501, "this store cannot find a user's sessions"));
    }

    /** A global telegram. Names and values are {@link Octets}. */
    CompletableFuture<Optional<String>> telegram(String name);

    /** Sets a global telegram. Each is bounded like a session, and so is their number. */
    CompletableFuture<Void> setTelegram(String name, String value);

    /** Deletes a global telegram, and yields whether there was one. */
    CompletableFuture<Boolean> deleteTelegram(String name);

    /** Tells this node's observers before it returns, whatever happens next, and then every other node's. */
    CompletableFuture<Void> purge(Purge purge);

    /** Observes purges, on any thread. A node that may have missed some is given {@link Purge.All}. */
    Subscription onPurge(Consumer<Purge> observer);

    /** A session and the id to keep it under. */
    record Revision(SessionId id, Session session) {}
}
