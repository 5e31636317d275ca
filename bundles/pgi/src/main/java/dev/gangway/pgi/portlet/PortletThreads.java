package dev.gangway.pgi.portlet;

import dev.gangway.api.portlet.BadFormException;
import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.process.QueueObserver;
import dev.gangway.api.site.Limits;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Response;
import dev.gangway.internal.io.ThreadPool;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.web.LivePortlet;
import dev.gangway.pgi.run.AsyncSemaphore;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.SourceLog;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs a {@link Portlet} on a thread pool of its own, whose size is the porthole's {@code workers} setting. */
public final class PortletThreads implements Producer {
    /**
     * Releases the lease of a call that ignores its interrupt, after ten seconds. The portlet can then be closed during
     * the call, which often unblocks it.
     */
    private static final Executor AFTER_GRACE = CompletableFuture.delayedExecutor(10, TimeUnit.SECONDS, Runnable::run);

    private final LivePortlet live;
    private final SourceLog log;
    private final Supplier<Limits> limits;
    private final AsyncSemaphore permits;
    /** The number of calls that have been interrupted but have not yet returned. */
    private final AtomicInteger stuck = new AtomicInteger();

    private final ThreadPool threads;
    private final StackTraceLog traces;

    public PortletThreads(Key key, LivePortlet live, int workers, Supplier<Limits> limits, SourceLog log) {
        this.log = log;
        this.live = live;
        this.limits = limits;
        this.permits = new AsyncSemaphore(workers);
        this.threads = Threads.pool("portlet-" + key, workers, workers);
        this.traces = new StackTraceLog(key, System::nanoTime);
    }

    @Override
    public CompletableFuture<Response> run(Run run) {
        // A run that waits for a thread must also keep this instance of the portlet open, so it holds a lease from now
        // until it ends.
        CompletableFuture<Optional<LivePortlet.Lease>> admitted = live.admit();
        run.over().thenRun(() -> admitted.thenAccept(lease -> lease.ifPresent(LivePortlet.Lease::release)));
        return run.loop().resume(admitted).thenCompose(lease -> lease.isPresent() ? enqueue(run) : withdrawn());
    }

    private CompletableFuture<Response> enqueue(Run run) {
        // If every thread is stuck in a call that ignores its interrupt, the portlet is hung and not overloaded. The
        // wait is then hidden from the run's ticket, so that it times out and counts towards the circuit breaker.
        QueueObserver observer = stuck.get() < threads.getMaximumPoolSize() ? run.ticket() : QueueObserver.NONE;
        return permits.take(run, limits.get().queue(), observer).thenCompose(permitted -> {
            LivePortlet.Lease lease = live.lease().orElse(null);
            if (lease == null) {
                permits.leave();
                return withdrawn();
            }
            PortletOutput output = new PortletOutput(limits.get().responseHead());
            Call call = new Call(run, output, lease);
            run.over().thenRun(call::interrupt);
            try {
                threads.execute(call);
            } catch (RejectedExecutionException noThread) {
                lease.release();
                permits.leave();
                throw new Failure(503, String.valueOf(noThread.getMessage()));
            }
            return run.loop().resume(output.response());
        });
    }

    private static CompletableFuture<Response> withdrawn() {
        return CompletableFuture.failedFuture(new Failure(502, "the portlet's jar has been removed or replaced"));
    }

    @Override
    public String kind() {
        return "portlet";
    }

    @Override
    public Optional<Integer> capacity() {
        return Optional.of(threads.getMaximumPoolSize());
    }

    @Override
    public int workers() {
        return threads.getPoolSize();
    }

    @Override
    public void retire() {
        threads.retire();
    }

    /** One call of the portlet. It holds its permit until it returns, even if it ignores being interrupted. */
    private final class Call implements Runnable {
        private final Run run;
        private final PortletOutput output;
        private final LivePortlet.Lease lease;
        private @Nullable Thread thread;
        private boolean abandoned;
        private boolean interrupted;

        Call(Run run, PortletOutput output, LivePortlet.Lease lease) {
            this.lease = lease;
            this.run = run;
            this.output = output;
        }

        @Override
        public void run() {
            Portlet portlet = lease.portlet();
            Thread self = Thread.currentThread();
            ClassLoader usual = self.getContextClassLoader();
            try {
                if (enter(self)) {
                    self.setContextClassLoader(portlet.getClass().getClassLoader());
                    render(portlet);
                    output.finish();
                }
            } catch (Throwable thrown) {
                if (!isAbandoned()) {
                    traces.log(thrown, run.page().requestId());
                }
                output.fail(new Failure(502, "it threw " + StackTraceLog.summary(thrown)));
            } finally {
                enter(null);
                Thread.interrupted();
                self.setContextClassLoader(usual);
                lease.release();
                permits.leave();
            }
        }

        /** A bad form is the visitor's mistake, and so no failure of the porthole. */
        private void render(Portlet portlet) throws Exception {
            try {
                portlet.render(new PortletInput(run, lease, !live.sales().isEmpty()), output);
            } catch (BadFormException bad) {
                output.refuse(400, bad);
                log.complain(String.valueOf(bad.getMessage()));
            }
        }

        /** What a call throws once its output is no longer wanted is only the result of being cut off. */
        private synchronized boolean isAbandoned() {
            return abandoned;
        }

        private synchronized boolean enter(@Nullable Thread running) {
            thread = running;
            if (interrupted) {
                stuck.decrementAndGet();
            }
            return !abandoned;
        }

        synchronized void interrupt() {
            abandoned = true;
            boolean atWork = output.fail(new Failure(504, "its output is no longer wanted"));
            if (atWork && thread != null) {
                interrupted = true;
                stuck.incrementAndGet();
                thread.interrupt();
                AFTER_GRACE.execute(lease::release);
            }
        }
    }
}
