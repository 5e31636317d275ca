package dev.gangway.pgi.session;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.Identity;
import dev.gangway.internal.web.SessionCookie;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One request's visitor: the session, and the preferons that come from the request itself. It is used on the request's loop, where its
 * futures complete. Changes take turns, so that two portholes which store something at once start one session and not two.
 */
public final class VisitorSession {
    /** This ends each message about something that came too late for the head of a streamed page. */
    public static final String WILL_WAIT =
            " (for the next hour, pages will wait for this porthole before they begin to stream)";

    private final Store store;
    private final Loop loop;
    private final boolean secure;
    private final SessionSettings settings;
    private final RequestPreferons own;
    private Optional<SessionId> id = Optional.empty();
    private Session session;
    private Optional<String> cookie = Optional.empty();
    private boolean cookieSent;
    private boolean guarded;

    /** Why the session that the cookie names could not be read, if it could not. */
    private @Nullable Failure unread;

    private CompletableFuture<Void> turn = Futures.done();

    VisitorSession(Store store, Request request, SessionSettings settings, RequestPreferons own, Session session) {
        this.store = store;
        this.loop = request.loop();
        this.secure = request.isSecure();
        this.settings = settings;
        this.own = own;
        this.session = session;
    }

    /** Takes up the session that the cookie names, unless it is another user's. */
    void resume(SessionId named, Session stored) {
        if (own.owns(stored)) {
            id = Optional.of(named);
            session = stored;
        }
    }

    void markUnread(Failure why) {
        unread = why;
    }

    /**
     * Tells whether the visitor has a session that the store could not give. The other methods then describe a visitor without one, so
     * whoever lets them decide anything must first call {@link #requireSession} or {@link #requireSessionFor}.
     */
    public boolean isUnread() {
        return unread != null;
    }

    /** Throws the store's failure if the session is unread. */
    public void requireSession() {
        if (unread != null) {
            throw unread;
        }
    }

    /** Throws the store's failure if the session is unread, and could have given or taken a preferon that starts like this. */
    public void requireSessionFor(String preferon) {
        if (unread != null && !own.decides(preferon)) {
            throw unread;
        }
    }

    /** Returns the session as it was loaded, or as this page last left it. Its preferons are not all that the visitor has. */
    public Session session() {
        return session;
    }

    /** Returns all the visitor's preferons. Portholes are given these, and predicates test them. */
    public Set<Key> preferons() {
        Set<Key> personal = personalPreferons();
        Optional<Key> language = language();
        if (language.isEmpty()) {
            return personal;
        }
        Set<Key> all = new HashSet<>(personal);
        all.add(language.get());
        return all;
    }

    public VisitorSnapshot snapshot() {
        return new VisitorSnapshot(preferons(), isUnread() ? VisitorSnapshot.UNKNOWN : personalPreferons(), language());
    }

    /** Returns the preferons that make the visitor a known one, which is all of them but the language. */
    public Set<Key> personalPreferons() {
        return own.personal(session);
    }

    /** Returns the preferons of the user and the groups that the front end has named. */
    public Set<Key> namedPreferons() {
        return own.named();
    }

    /**
     * Tells whether this is a variable such as REMOTE_USER in which the front end has named the user, so that it says no more than the preferons do. A header
     * never is, since a response may vary by it and not by the preferons.
     */
    public boolean isToldByPreferons(String variable) {
        return !own.named().isEmpty()
                && !Identity.isHeader(variable)
                && own.identity().user().filter(variable::equals).isPresent();
    }

    public Identity identity() {
        return own.identity();
    }

    /** Tells whether the visitor has a user, from the front end or from a porthole's login. */
    public boolean isSignedIn() {
        return personalPreferons().stream().anyMatch(held -> held.text().startsWith(Identity.USER_PREFIX));
    }

    /** Tells whether {@code session.private} forbids the browser to store the pages that are made for this visitor. */
    public boolean forbidsStoring() {
        return settings.isPrivate() && (id.isPresent() || isSignedIn());
    }

    /** Returns the visitor's {@code x-lang-} preferon, if the site offers languages. */
    public Optional<Key> language() {
        return own.language(session);
    }

    /** Tells whether the site offers languages, and every request with this one's Accept-Language and no session would get the same. */
    public boolean hasLanguageOfHeader() {
        return own.accepted().isPresent() && own.accepted().equals(language());
    }

    /** Returns the Set-Cookie header that the response must carry, if the session's id has changed. */
    public Optional<String> cookie() {
        return cookie;
    }

    /** Returns a Cookie header with the session's cookie as it is now. */
    public String inCookies(String header) {
        return cookie.isEmpty() ? header : SessionCookie.replace(header, id);
    }

    /** Returns a future that completes when no change to the session is under way. */
    public CompletableFuture<Void> idle() {
        return turn;
    }

    /**
     * Notes that the response's head has been sent, so that from now on a change which needs a new cookie fails. Call it only while
     * the session is {@link #idle}.
     */
    public void markCookieSent() {
        cookieSent = true;
    }

    public boolean isCookieSent() {
        return cookieSent;
    }

    /** Notes that a {@code require} has been tested for this visitor, so that the response is not to be given to any other. */
    public void markGuarded() {
        guarded = true;
    }

    public boolean isGuarded() {
        return guarded;
    }

    private static Failure tooLateForACookie() {
        return new Failure(
                502,
                "its change to the session needs a new cookie, and the head of this streamed page had been sent, so nothing was changed; make it the route's primary, or post to it with ?_pgi_front=KEY"
                        + WILL_WAIT);
    }

    public CompletableFuture<Void> apply(SessionChange change) {
        if (cookieSent
                && (change.ending() == SessionChange.Ending.RESET
                        || (change.ending() == SessionChange.Ending.CLEAR && change.changesPreferons()))) {
            return failedFuture(tooLateForACookie());
        }
        return inTurn(() -> switch (endingOf(change)) {
            case NONE -> change.changesPreferons() ? write(change::applyTo) : Futures.done();
            case CLEAR -> end().thenCompose(ended -> write(change::applyTo));
            case RESET -> end().thenCompose(ended -> begin(change.applyTo(Session.EMPTY)));
        });
    }

    /** With {@code session.private}, a change that logs the user out or logs another in also ends the session. */
    private SessionChange.Ending endingOf(SessionChange change) {
        if (!settings.isPrivate() || change.ending() != SessionChange.Ending.NONE) {
            return change.ending();
        }
        Set<Key> after = change.applyTo(session).preferons();
        boolean userLeaves = session.preferons().stream()
                .anyMatch(held -> held.text().startsWith(Identity.USER_PREFIX) && !after.contains(held));
        if (userLeaves && cookieSent) {
            throw tooLateForACookie();
        }
        return userLeaves ? SessionChange.Ending.CLEAR : SessionChange.Ending.NONE;
    }

    /** Sets a telegram, or with no value deletes it. */
    CompletableFuture<Void> putTelegram(String name, Optional<String> value) {
        return inTurn(() -> write(before -> {
            Map<String, String> telegrams = new HashMap<>(before.telegrams());
            telegrams.compute(name, (same, old) -> value.orElse(null));
            return new Session(before.preferons(), telegrams);
        }));
    }

    private CompletableFuture<Void> inTurn(Supplier<CompletableFuture<Void>> change) {
        CompletableFuture<Void> done = turn.thenCompose(free -> {
            requireSession();
            return change.get();
        });
        turn = done.exceptionally(reportedToItsCaller -> null);
        return done;
    }

    private CompletableFuture<Void> write(UnaryOperator<Session> change) {
        if (id.isEmpty()) {
            Session first = own.withoutNamed(change.apply(session));
            return first.equals(Session.EMPTY) ? Futures.done() : begin(first);
        }
        SessionId current = id.get();
        boolean mustKeepId = cookieSent;
        return loop.resume(store.update(current, before -> {
                    Session after = own.owned(change.apply(before));
                    if (mustKeepId && !identity(before).equals(identity(after))) {
                        throw tooLateForACookie();
                    }
                    return new Store.Revision(
                            identity(before).equals(identity(after)) ? current : SessionId.random(), after);
                }))
                .thenAccept(revision -> adopt(revision.orElseThrow(VisitorSession::endedMeanwhile)));
    }

    /**
     * Returns the failure of a write to a session that has ended or has a new id. To follow the session to its new id would hand it,
     * now logged in, to whoever had planted the old id.
     */
    private static Failure endedMeanwhile() {
        return new Failure(409, "the session ended, or got a new id, while this request was under way");
    }

    private CompletableFuture<Void> begin(Session first) {
        if (cookieSent) {
            return failedFuture(tooLateForACookie());
        }
        Store.Revision revision = new Store.Revision(SessionId.random(), own.owned(first));
        return loop.resume(store.create(revision.id(), revision.session())).thenRun(() -> adopt(revision));
    }

    private CompletableFuture<Void> end() {
        if (id.isEmpty()) {
            // A pretended visitor has preferons and no id.
            session = Session.EMPTY;
            return Futures.done();
        }
        return loop.resume(store.delete(id.get())).thenRun(() -> {
            id = Optional.empty();
            session = Session.EMPTY;
            cookie = Optional.of(SessionCookie.set(id, secure));
        });
    }

    private void adopt(Store.Revision revision) {
        session = revision.session();
        if (!id.equals(Optional.of(revision.id()))) {
            id = Optional.of(revision.id());
            cookie = Optional.of(SessionCookie.set(id, secure));
        }
    }

    private static Set<Key> identity(Session session) {
        return session.preferons().stream()
                .filter(preferon -> preferon.text().startsWith(Identity.USER_PREFIX)
                        || preferon.text().startsWith(Identity.GROUP_PREFIX))
                .collect(Collectors.toSet());
    }
}
