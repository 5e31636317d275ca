package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.SessionCookie;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.session.SessionChange;
import dev.gangway.pgi.session.VisitorSession;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Carries out what the runs of one page ask for its visitor: cookies, and changes to the session. */
final class VisitorChanges {
    private final VisitorSession visitor;
    private final Request request;
    private final List<String> cookies = new ArrayList<>();

    /** This is the last fragment, of those included by their URL, whose response has set the session's cookie. */
    private @Nullable Fragment sessionSetter;

    VisitorChanges(VisitorSession visitor, Request request) {
        this.visitor = visitor;
        this.request = request;
    }

    VisitorSession visitor() {
        return visitor;
    }

    /** Returns the Set-Cookie headers of every fragment so far, and then the session's own. */
    List<String> cookies() {
        if (visitor.cookie().isPresent()) {
            reportLostSession();
        }
        return visitor.cookie().isEmpty()
                ? cookies
                : Stream.concat(cookies.stream(), visitor.cookie().stream()).toList();
    }

    /**
     * Yields {@code fetched} once the changes that it asks for have been made. If the session cannot be changed, the future fails
     * and none of the output's cookies is set.
     */
    CompletableFuture<FetchedOutput> apply(FetchedOutput fetched, Fragment fragment, SourceLog log) {
        OutputHead head = fetched.output().head();
        if (!head.changesVisitor()) {
            return completedFuture(fetched);
        }
        fragment.holdHeads();
        return Futures.attempt(
                        () -> head.changesSession() ? change(SessionChange.of(head.headers()), log) : Futures.done())
                .handle((done, failure) -> {
                    if (failure != null) {
                        fetched.output().discard();
                        throw Failure.from(failure, 502);
                    }
                    head.headers().all("set-cookie").forEach(cookie -> add(cookie, fragment, log));
                    return fetched;
                });
    }

    private CompletableFuture<Void> change(SessionChange change, SourceLog log) {
        if (change.granted()
                .anyMatch(preferon -> visitor.identity().decides(preferon.text())
                        && !visitor.namedPreferons().contains(preferon))) {
            log.complainOnce(
                    "it logged a visitor in or granted a class, which has no effect, since [identity] leaves that to the front end; remove one of the two");
        }
        return visitor.apply(change);
    }

    private void add(String cookie, Fragment fragment, SourceLog log) {
        // A page that is included by its URL has made its own changes to the session.
        if (SessionCookie.is(cookie) && fragment.position().source().isEmpty()) {
            log.complain("it set the session's own cookie, which was dropped; use another name", request.id());
        } else if (visitor.isCookieSent()) {
            String why = "its cookie " + Octets.text(cookie.split("[=;]", 2)[0])
                    + " was not set, since the head of this streamed page had been sent; set cookies from the primary"
                    + VisitorSession.WILL_WAIT;
            fragment.note(why);
            log.complain(why, request.id());
        } else {
            if (SessionCookie.is(cookie)) {
                reportLostSession();
                sessionSetter = fragment;
            }
            cookies.add(cookie);
        }
    }

    private void reportLostSession() {
        if (sessionSetter != null) {
            sessionSetter.omit(new Omission(
                    "the session that it began is lost, since another part of the page began one too; include its porthole by pgi-name",
                    true));
            sessionSetter = null;
        }
    }
}
