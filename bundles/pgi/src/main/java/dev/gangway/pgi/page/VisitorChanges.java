package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.PortholeLog;
import dev.gangway.pgi.session.SessionChange;
import dev.gangway.pgi.session.SessionCookie;
import dev.gangway.pgi.session.VisitorSession;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Carries out what the runs of one page ask for its visitor: cookies, and changes to the session. */
final class VisitorChanges {
    private final VisitorSession visitor;
    private final List<String> cookies = new ArrayList<>();

    VisitorChanges(VisitorSession visitor) {
        this.visitor = visitor;
    }

    /** The Set-Cookie headers of every fragment so far. */
    List<String> cookies() {
        return cookies;
    }

    /** Yields {@code fetched} once its changes are made. If the session cannot be changed it fails, and sets no cookie. */
    CompletableFuture<FetchedOutput> apply(FetchedOutput fetched, PortholeLog log) {
        OutputHead head = fetched.output().head();
        if (!head.changesVisitor()) {
            return completedFuture(fetched);
        }
        return Futures.attempt(
                        () -> head.changesSession() ? visitor.apply(SessionChange.of(head.headers())) : Futures.done())
                .handle((done, failure) -> {
                    if (failure != null) {
                        ResponseComposer.discard(fetched.output());
                        throw Failure.from(failure, 502);
                    }
                    head.headers().all("set-cookie").forEach(cookie -> add(cookie, log));
                    return fetched;
                });
    }

    private void add(String cookie, PortholeLog log) {
        if (SessionCookie.is(cookie)) {
            log.complain("it set the session's own cookie, which was dropped; use another name");
        } else {
            cookies.add(cookie);
        }
    }
}
