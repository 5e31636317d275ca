package dev.gangway.internal.store;

import dev.gangway.api.site.Settings;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.Store;
import dev.gangway.api.web.Failure;
import java.time.Duration;
import java.util.function.Function;

/** The settings that every {@link Store} enforces, and the words in which it refuses. */
public record Quota(Duration idle, int sessions, int sessionSize) {
    public static Quota of(Settings settings) {
        return new Quota(
                settings.sessionIdle(),
                settings.limits().sessions(),
                settings.limits().sessionSize());
    }

    /** Throws a 413 {@link Failure} if the session is too large. */
    public void admit(Session session) {
        admit("session", session.size());
    }

    /** What {@code change} makes of a session. Throws a {@link Failure} if that is too large, or if it throws. */
    public Store.Revision revise(Session session, Function<Session, Store.Revision> change) {
        try {
            Store.Revision revision = change.apply(session);
            admit(revision.session());
            return revision;
        } catch (RuntimeException | LinkageError e) {
            throw Failure.from(e, 500);
        }
    }

    /** Throws a 413 {@link Failure} if the global telegram is too large. */
    public void admitTelegram(String name, String value) {
        admit("global telegram", (long) name.length() + value.length());
    }

    /** What refuses a new global telegram when there are already as many as there may be sessions. */
    public Failure tooManyTelegrams() {
        return new Failure(
                413, "there are " + sessions + " global telegrams already; delete some, or raise limits.sessions");
    }

    private void admit(String thing, long size) {
        if (size > sessionSize) {
            throw new Failure(
                    413,
                    "the " + thing + " would hold " + size + " bytes, over " + sessionSize
                            + "; store less, or raise limits.session-size");
        }
    }
}
