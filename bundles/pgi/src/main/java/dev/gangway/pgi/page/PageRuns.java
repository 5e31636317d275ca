package dev.gangway.pgi.page;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.AsyncSemaphore;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.PageScope;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.session.RunTelegramHandler;
import dev.gangway.pgi.session.Telegrams;
import dev.gangway.pgi.session.VisitorSession;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Starts runs for one page, and bounds its waits. A run that has begun is let finish if the visitor leaves or the page gives
 * up on it: it may be writing something, others may be waiting for it, and its worker is worth keeping.
 */
final class PageRuns {
    /**
     * No more of one page's runs than this are under way at once, so a page with thousands of includes cannot fill the queues by
     * itself.
     */
    private static final int AT_ONCE = 64;

    private final PageServices services;
    private final Request request;
    private final VisitorSession visitor;
    private final Loop loop;
    /** This holds, for each run or wait that is under way, the function that fails it. */
    private final Set<Consumer<Throwable>> underWay = new HashSet<>(0);

    private final PageScope scope;
    private final Telegrams telegrams;
    private final AsyncSemaphore permits = new AsyncSemaphore(AT_ONCE);

    PageRuns(PageServices services, Request request, VisitorSession visitor) {
        this.services = services;
        this.request = request;
        this.visitor = visitor;
        this.loop = request.loop();
        this.scope = new PageScope(request, visitor::inCookies);
        this.telegrams = new Telegrams(services.visitors().store(), visitor, loop);
    }

    /**
     * Starts a run, or throws if the visitor has gone.
     *
     * @param deadline null for a run that renews a stale entry of the cache. The page does not wait for such a run, so it has no visitor.
     * @param keepable whether a burst with a given head is worth reading whole
     */
    TimedRun start(
            PipeChain chain,
            Fragment fragment,
            RunEnvironment environment,
            Body body,
            @Nullable Deadline deadline,
            Predicate<OutputHead> keepable) {
        if (request.ended().isDone()) {
            throw new Failure(Failure.Kind.ABANDONED, "the visitor has gone");
        }
        Optional<Telegrams> reachable = deadline == null ? Optional.empty() : Optional.of(telegrams);
        RunTelegramHandler handler = new RunTelegramHandler(reachable, fragment, complaint -> {
            chain.log().complain(complaint, request.id());
            if (visitor.isCookieSent()) {
                fragment.holdHeads();
            }
        });
        Deadline limit = deadline == null ? new Deadline(loop, chain.timeout()) : deadline;
        TimedRun run = new TimedRun(chain, environment, body, handler, scope, loop, limit);
        run.start(permits, services.admission(), services.runs(), keepable);
        track(run.result(), run::fail);
        return run;
    }

    /** Returns a future that completes as {@code future} does, on the page's loop, or fails if the deadline comes first. */
    <T> CompletableFuture<T> within(Deadline deadline, CompletableFuture<T> future) {
        CompletableFuture<T> wait = loop.within(deadline.left(), future, deadline::missed);
        track(wait, wait::completeExceptionally);
        return wait;
    }

    /** Fails all that the page is waiting for, and stops its runs. */
    void fail(Throwable why) {
        List.copyOf(underWay).forEach(failer -> failer.accept(why));
    }

    private void track(CompletableFuture<?> future, Consumer<Throwable> failer) {
        if (!future.isDone()) {
            underWay.add(failer);
            future.whenComplete((value, failure) -> underWay.remove(failer));
        }
    }
}
